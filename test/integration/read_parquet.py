"""Prints the types and the rows of a Parquet folder, as PyArrow or Spark reads them."""

import datetime
import json
import sys

import pyarrow.parquet

sys.path.insert(0, "test/spark")
import local_spark  # noqa: E402


def plain(value):
    if isinstance(value, (dict, tuple)):
        return [plain(part) for part in (value.values() if isinstance(value, dict) else value)]
    if isinstance(value, (bytes, bytearray)):
        return value.hex()
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z"
    if isinstance(value, float):
        return value
    return None if value is None else str(value).lower() if isinstance(value, bool) else format(value)


def with_pyarrow(path):
    table = pyarrow.parquet.read_table(path)
    return [str(field.type) for field in table.schema], [row.values() for row in table.to_pylist()]


def with_spark(path):
    frame = local_spark.start().read.parquet(path)
    return [kind for _, kind in frame.dtypes], frame.collect()


def describe(read, path):
    types, rows = read(path)
    return {"types": types, "rows": [[plain(value) for value in row] for row in rows]}


reader = {"pyarrow": with_pyarrow, "spark": with_spark}[sys.argv[1]]
json.dump([describe(reader, path) for path in sys.argv[2:]], sys.stdout)
