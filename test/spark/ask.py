"""Reads expressions as JSON, and prints the type and the text of Spark's value for each, or its error."""

import json
import sys

from pyspark.errors import PySparkException

import local_spark

spark = local_spark.start()


def answer(question):
    spark.conf.set("spark.sql.session.timeZone", question["zone"])
    try:
        frame = spark.sql(f"SELECT {question['sql']} AS v")
        text = frame.selectExpr("CAST(v AS STRING)").first()[0]
        return {"type": frame.schema[0].dataType.simpleString(), "value": text}
    except PySparkException as error:
        return {"error": error.getCondition()}


json.dump([answer(question) for question in json.load(sys.stdin)], sys.stdout)
