"""Reads cases of JSON files, and prints the columns and rows that Spark reads from each, or that it fails."""

import json
import pathlib
import sys
import tempfile

from pyspark.sql import functions as F

import local_spark

spark = local_spark.start()
spark.conf.set("spark.sql.codegen.wholeStage", "false")


def answer(case, path):
    path.write_text(case["text"], encoding="utf-8")
    try:
        # Spark's default mode would hide a refusal behind nulls.
        frame = spark.read.json(str(path), **{"mode": "FAILFAST", **case["options"]})
        names = [f"c{index}" for index in range(len(frame.columns))]
        rows = frame.toDF(*names).select([F.col(name).cast("string") for name in names]).collect()
        return {"columns": frame.columns, "types": [kind for _, kind in frame.dtypes], "rows": rows}
    except Exception:
        return {"fails": True}


with tempfile.TemporaryDirectory() as folder:
    cases = enumerate(json.load(sys.stdin))
    json.dump([answer(case, pathlib.Path(folder, f"{index}.json")) for index, case in cases], sys.stdout)
