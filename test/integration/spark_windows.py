"""Reads rows and window calls as JSON, and prints the count of each of Spark's windows."""

import json
import sys

from pyspark.sql import functions as F

sys.path.insert(0, "test/spark")
import local_spark  # noqa: E402

request = json.load(sys.stdin)
spark = local_spark.start()
spark.conf.set("spark.sql.session.timeZone", request["zone"])
times = spark.createDataFrame([[text] for text in request["times"]], "t STRING").select(F.col("t").cast("timestamp"))


def counts(name, *lengths):
    groups = times.groupBy(getattr(F, name)("t", *lengths).alias("w")).count().orderBy("w")
    return groups.select(F.col("w.start").cast("string"), F.col("w.end").cast("string"), "count").collect()


json.dump([counts(*call) for call in request["calls"]], sys.stdout)
