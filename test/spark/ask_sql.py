"""Reads SQL cases as JSON, and prints Spark's column names, types and rows for each, or its error."""

import json
import sys

from pyspark.sql import functions as F

import local_spark

spark = local_spark.start()
# Compiling each of thousands of tiny queries takes longer than interpreting it.
spark.conf.set("spark.sql.codegen.wholeStage", "false")
spark.conf.set("spark.sql.adaptive.enabled", "false")
made = []


def prepare(case):
    global made
    if case["views"] != made:
        spark.conf.set("spark.sql.session.timeZone", "UTC")
        spark.conf.set("spark.sql.ansi.enabled", "true")
        for table in spark.catalog.listTables():
            spark.catalog.dropTempView(table.name)
        for view in case["views"]:
            spark.sql(view)
        made = case["views"]
    spark.conf.set("spark.sql.session.timeZone", case["zone"])
    spark.conf.set("spark.sql.ansi.enabled", case["ansi"])


def condition_of(error):
    named = getattr(error, "getCondition", lambda: None)()
    java = getattr(error, "java_exception", None)
    kind = java.getClass().getSimpleName() if java else type(error).__name__
    # PySpark has no class of its own for this one, so its condition is on the Java side.
    return named or (kind == "SparkException" and java.getCondition()) or kind


def answer(case):
    prepare(case)
    try:
        frame = spark.sql(case["sql"])
        fields = json.loads(frame._jdf.schema().json())["fields"]
        types = [field.dataType().catalogString() for field in frame._jdf.schema().fields()]
        names = [f"c{index}" for index in range(len(fields))]
        texts = [F.hex(name) if kind == "binary" else F.col(name).cast("string") for name, kind in zip(names, types)]
        rows = [list(row) for row in frame.toDF(*names).select(texts).collect()]
        return {"columns": [field["name"] for field in fields], "types": types, "rows": rows}
    except Exception as error:
        return {"error": condition_of(error)}


json.dump([answer(case) for case in json.load(sys.stdin)], sys.stdout)
