"""Spark's queries. sluice.ts has the same."""

import json
import sys
import time

from local_spark import start
from pyspark.sql import functions as F

task = json.loads(sys.argv[1])
spark = start()
started = time.monotonic()


def read(schema):
    messages = spark.readStream.format("kafka").options(
        **{"kafka.bootstrap.servers": task["brokers"], "subscribe": task["topic"], "startingOffsets": "earliest"},
        **{"kafka.max.partition.fetch.bytes": 2**22, "kafka.max.poll.records": 10_000},
    )
    return messages.load().select(F.from_json(F.col("value").cast("string"), schema).alias("row")).select("row.*")


def writer(rows):
    return rows.writeStream.outputMode("update").option("checkpointLocation", task["checkpoint"])


def backlog():
    hourly = (
        read("lpep_pickup_datetime TIMESTAMP, PULocationID INT, total_amount DOUBLE")
        .filter(F.col("lpep_pickup_datetime") >= "2020-01-01")
        .groupBy(F.date_trunc("hour", "lpep_pickup_datetime").alias("hour"), F.col("PULocationID").alias("zone"))
        .agg(F.sum("total_amount").alias("amount"), F.count("*").alias("number_records"))
    )
    # The backlog is one micro-batch, so its updates are all the groups. Append mode would keep the last hours back.
    each = writer(hourly).foreachBatch(lambda rows, _: rows.write.parquet(task["output"]))
    each.trigger(availableNow=True).start().awaitTermination()
    print(time.monotonic() - started)


def latency():
    totals = (
        read("time TIMESTAMP, sent BIGINT, zone INT, amount DOUBLE")
        .withWatermark("time", "10 seconds")
        .groupBy(F.window("time", "10 seconds"), "sent")
        .agg(F.sum("amount").alias("amount"), F.count("*").alias("events"))
        .select(F.to_json(F.struct("sent", "amount", "events")).alias("value"))
    )
    sink = {"kafka.bootstrap.servers": task["brokers"], "topic": task["output"]}
    writer(totals).format("kafka").options(**sink).start().awaitTermination()


{"backlog": backlog, "latency": latency}[task["job"]]()
