"""Reads PySpark snippets as JSON, and prints for each what it shows, or its error."""

import contextlib
import datetime
import io
import json
import sys

from pyspark.sql import DataFrame, Window, functions, types

import local_spark

spark = local_spark.start()
spark.conf.set("spark.sql.codegen.wholeStage", "false")
spark.conf.set("spark.sql.adaptive.enabled", "false")
request = json.load(sys.stdin)


def frame_of(rows, schema):
    # By way of JSON, which has one kind of number, and so that no case waits for a Python worker.
    fields = spark.createDataFrame([], schema).schema
    text = json.dumps([dict(zip(fields.names, map(named, row, fields))) for row in rows])
    parsed = functions.from_json(functions.lit(text), types.ArrayType(fields))
    return spark.range(0, 1, 1, 1).select(functions.inline(parsed)).localCheckpoint()


def named(value, field):
    is_struct = isinstance(field.dataType, types.StructType) and value is not None
    return dict(zip(field.dataType.names, value)) if is_struct else value


names = {"spark": spark, "F": functions, "T": types, "Window": Window, "datetime": datetime}
names.update({name: frame_of(*given) for name, given in request["frames"].items()})


def answer(snippet):
    *assignments, expression = snippet.split("; ")
    scope, printed = dict(names), io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            exec("\n".join(assignments), scope)
            result = eval(expression, scope)
            if isinstance(result, DataFrame):
                result.printSchema()
                result.show(100, False)
            elif result is not None:
                print(json.dumps(result, separators=(",", ":"), ensure_ascii=False))
        return {"python": snippet, "printed": printed.getvalue()}
    except Exception as error:
        return {"python": snippet, "error": getattr(error, "getCondition", lambda: None)() or type(error).__name__}


json.dump([answer(snippet) for snippet in request["snippets"]], sys.stdout)
