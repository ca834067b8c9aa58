"""Prints what Spark MLlib fits on the trips of trips.sql. The argument is a glob of TLC's green trips."""

import json
import pathlib
import sys

sys.path.insert(0, "test/spark")
import local_spark
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.clustering import KMeans
from pyspark.ml.evaluation import BinaryClassificationEvaluator, ClusteringEvaluator, MulticlassClassificationEvaluator, RegressionEvaluator
from pyspark.ml.feature import StandardScaler, VectorAssembler
from pyspark.ml.regression import LinearRegression
from pyspark.sql import functions as F

spark = local_spark.start()
spark.read.parquet(sys.argv[1]).createTempView("green")
trips = spark.sql(pathlib.Path("test/ml/trips.sql").read_text()).cache()


def assembled(features, categorical=(), label=None):
    """The rows that have all these columns, and what each place of their vectors is. The commonest category has none."""
    rows = trips.dropna(subset=[*features, *categorical, *([label] if label else [])])
    places, columns = [{"feature": name} for name in features], [F.col(name) for name in features]
    for name in categorical:
        for row in rows.groupBy(name).count().orderBy(F.desc("count"), name).collect()[1:]:
            places.append({"feature": name, "category": row[name]})
            columns.append((F.col(name) == row[name]).cast("double"))
    names = [f"x{index}" for index in range(len(columns))]
    rows = rows.select(*([label] if label else []), *[column.alias(name) for column, name in zip(columns, names)])
    return VectorAssembler(inputCols=names, outputCol="features").transform(rows).drop(*names), places


def regression(kind, **options):
    label, penalty = options["label"], options.get("regParam", 0)
    rows, places = assembled(options["features"], options.get("categorical", ()), label)
    if kind == "linear":
        model = LinearRegression(labelCol=label, regParam=penalty, solver="normal").fit(rows)
        scored = model.transform(rows).cache()
        metrics = {name: RegressionEvaluator(labelCol=label, metricName=name).evaluate(scored) for name in ("rmse", "mse", "mae", "r2")}
    else:
        model = LogisticRegression(labelCol=label, regParam=penalty, tol=1e-14, maxIter=500).fit(rows)
        scored = model.transform(rows).cache()
        names = {"accuracy": "accuracy", "precision": "precisionByLabel", "recall": "recallByLabel", "f1": "fMeasureByLabel", "logLoss": "logLoss"}
        metrics = {ours: MulticlassClassificationEvaluator(labelCol=label, metricName=name, metricLabel=1).evaluate(scored) for ours, name in names.items()}
        metrics["areaUnderROC"] = BinaryClassificationEvaluator(labelCol=label, numBins=0).evaluate(scored)
    coefficients = [{**place, "value": value} for place, value in zip(places, model.coefficients)]
    answer = {"options": options, "rows": scored.count(), "intercept": model.intercept, "coefficients": coefficients, "metrics": metrics}
    scored.unpersist()
    return answer


def k_means(features, k, max_iter):
    rows, _ = assembled(features)
    centers = lambda model: [list(center) for center in model.clusterCenters()]
    # With no iterations, MLlib gives the centres that it starts from.
    start, model = (KMeans(k=k, seed=7, initMode="random", maxIter=count).fit(rows) for count in (0, max_iter))
    return {
        "options": {"features": features, "initialCenters": centers(start), "maxIter": max_iter},
        "centers": centers(model),
        "iterations": model.summary.numIter,
        "cost": model.summary.trainingCost,
        "sizes": model.summary.clusterSizes,
        "silhouette": ClusteringEvaluator().evaluate(model.transform(rows)),
    }


def scaler(features):
    model = StandardScaler(inputCol="features", outputCol="scaled", withMean=True).fit(assembled(features)[0])
    return [{"inputCol": name, "mean": mean, "std": std} for name, mean, std in zip(features, model.mean, model.std)]


FARE, TIP = {"label": "fare", "features": ["miles", "minutes"]}, {"label": "tipped", "features": ["miles", "minutes", "charged"]}
answers = {
    "spark": spark.version,
    "linear": [
        regression("linear", **FARE),
        regression("linear", label="fare", features=["miles", "minutes", "riders"], categorical=["hour", "day"]),
        regression("linear", **FARE, categorical=["day"], regParam=0.3),
    ],
    "logistic": [regression("logistic", **TIP), regression("logistic", **TIP, categorical=["day"], regParam=0.01)],
    "kMeans": [k_means(["miles", "minutes", "fare"], 5, 12), k_means(["miles", "hour"], 2, 100)],
    "scaler": scaler(["miles", "fare"]),
}
print(json.dumps(answers))
