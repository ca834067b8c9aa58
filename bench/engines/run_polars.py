"""The queries of workloads.ts, with Polars' lazy API. Each is sunk to Parquet by its streaming engine."""

import os
from datetime import datetime

from commission import commission
from trial import serve, trial

os.environ["POLARS_MAX_THREADS"] = str(trial["threads"])
import polars as pl  # noqa: E402 -- it reads that variable as it loads
from polars import col  # noqa: E402

TYPES = {"INT": pl.Int32, "BIGINT": pl.Int64, "DOUBLE": pl.Float64, "STRING": pl.String, "TIMESTAMP": pl.String}
AMOUNTS = "fare_amount extra mta_tax tip_amount tolls_amount improvement_surcharge total_amount congestion_surcharge".split()
MEANS = ["passenger_count", "trip_distance"]
pickup = col(trial["pickup"])


def scan(table):
    if table["format"] == "parquet":
        return pl.scan_parquet(table["paths"])
    schema = {name: TYPES[kind] for name, kind in table["columns"]}
    rows = (pl.scan_csv if table["format"] == "csv" else pl.scan_ndjson)(table["paths"], schema=schema)
    # Parsing with a format makes hourly revenue four times as fast as a Datetime in the schema does.
    times = [name for name, kind in table["columns"] if kind == "TIMESTAMP"]
    return rows.with_columns(col(name).str.to_datetime("%Y-%m-%d %H:%M:%S", time_unit="us") for name in times)


def hourly(trips):
    return (
        trips.filter(pickup >= datetime(2020, 1, 1))
        .group_by(hour=pickup.dt.truncate("1h"), zone="PULocationID")
        .agg(amount=col("total_amount").sum(), number_records=pl.len())
    )


def monthly(yellow, green):
    def service(trips, name, time):
        return trips.select("PULocationID", *AMOUNTS, *MEANS, month=col(time).dt.truncate("1mo"), service=pl.lit(name))

    both = pl.concat([service(yellow, "yellow", "tpep_pickup_datetime"), service(green, "green", "lpep_pickup_datetime")])
    return both.group_by("PULocationID", "month", "service").agg(col(AMOUNTS).sum(), col(MEANS).mean())


def totals_by(key):
    return lambda events: events.group_by(key).agg(amount=col("amount").sum(), events=pl.len())


def zone_join(trips, zones):
    joined = trips.join(zones, left_on="PULocationID", right_on="LocationID")
    return joined.group_by("Borough", "Zone").agg(amount=col("total_amount").sum(), trips=pl.len())


def large_join(events, payments):
    joined = events.join(payments, on="id")
    return joined.group_by("category").agg(net=(col("amount") - col("fee")).sum(), events=pl.len())


def distinct_sorted(trips):
    rows = trips.select("total_amount", pickup.alias("pickup"), "PULocationID", "DOLocationID")
    return rows.unique().sort(pl.all())


def top_three(trips):
    rows = trips.select("PULocationID", pickup.dt.truncate("1d").alias("day"), "total_amount")
    place = col("total_amount").rank("ordinal", descending=True).over("PULocationID", "day")
    return rows.with_columns(place=place).filter(col("place") <= 3)


def log_lines(logs):
    wanted = logs.filter(col("level") != "debug", col("url").str.contains("/orders/", literal=True))
    return wanted.select(
        "id",
        level=col("level").str.to_uppercase(),
        host=col("url").str.split("/").list.get(2),
        start=col("message").str.slice(0, 12).str.to_lowercase(),
        size=col("message").str.len_chars(),
    )


def with_udf(trips):
    inputs = pl.struct("total_amount", "trip_distance")
    due = inputs.map_elements(lambda row: commission(row["total_amount"], row["trip_distance"]), pl.Float64)
    return trips.with_columns(due=due).group_by("PULocationID").agg(col("due").sum())


QUERIES = {
    "hourly": hourly,
    "copy": lambda trips: trips,
    "monthly": monthly,
    "fewGroups": totals_by("category"),
    "manyGroups": totals_by("customer"),
    "zoneJoin": zone_join,
    "largeJoin": large_join,
    "distinctSorted": distinct_sorted,
    "topThree": top_three,
    "logLines": log_lines,
    "udf": with_udf,
}


def run():
    rows = QUERIES[trial["query"]](**{name: scan(table) for name, table in trial["tables"].items()})
    target = os.path.join(trial["output"], "result.parquet")
    if "files" in trial:
        # It has no repartition. It starts a new file at a number of rows, which needs no shuffle.
        size = sum(map(os.path.getsize, trial["tables"]["trips"]["paths"]))
        target = pl.PartitionBy(trial["output"], max_rows_per_file=size // 97 // trial["files"])
    rows.sink_parquet(target, compression="snappy", mkdir=True, maintain_order=trial["query"] == "distinctSorted")


serve(run)
