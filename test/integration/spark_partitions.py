"""Writes partitioned folders with Spark, and says what Spark reads in them and in those of Sluice."""

import json
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "spark"))
from local_spark import start

spark = start()
request = json.load(sys.stdin)
spark.sql(request["query"]).write.partitionBy(request["keys"]).parquet(request["write"])


def described(frame):
    types = ", ".join(f"{name} {kind.upper()}" for name, kind in frame.dtypes)
    rows = frame.orderBy("n").select([frame[name].cast("string") for name in frame.columns]).collect()
    return {"types": types, "rows": [list(row) for row in rows]}


json.dump([described(spark.read.parquet(path)) for path in request["read"]], sys.stdout)
