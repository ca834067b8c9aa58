"""What job.ts does for a fit, in Spark MLlib on two threads."""

import json
import sys
import time

sys.path.insert(0, "test/spark")
import local_spark
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.clustering import KMeans
from pyspark.ml.feature import OneHotEncoder, VectorAssembler
from pyspark.ml.regression import LinearRegression

trial = json.loads(sys.argv[1])
options, spark = trial["options"], local_spark.start()


def assembled():
    rows, categorical = spark.read.parquet(trial["input"]), options.get("categorical", [])
    encoded = [f"{name}_encoded" for name in categorical]
    if categorical:
        rows = OneHotEncoder(inputCols=categorical, outputCols=encoded).fit(rows).transform(rows)
    return VectorAssembler(inputCols=options["features"] + encoded, outputCol="features").transform(rows)


def k_means(max_iter):
    return KMeans(k=options["k"], seed=7, initMode="random", maxIter=max_iter, tol=0).fit(assembled())


def fit():
    if trial["kind"] == "KMeans":
        return [value for center in k_means(options["maxIter"]).clusterCenters() for value in center]
    estimator = LinearRegression if trial["kind"] == "LinearRegression" else LogisticRegression
    return list(estimator(labelCol=options["label"]).fit(assembled()).coefficients)[: len(options["features"])]


seconds = []
for _ in range(trial["runs"]):
    started = time.monotonic()
    figures = fit()
    seconds.append(time.monotonic() - started)
start = [list(center) for center in k_means(0).clusterCenters()] if trial["kind"] == "KMeans" else None
print(json.dumps({"seconds": seconds, "figures": figures, "start": start}))
