"""A Spark session that listens on the loopback address only, or one on the server that SPARK_REMOTE names."""

import logging
import os
import sys

from pyspark.logger import PySparkLogger
from pyspark.sql import SparkSession


def start():
    if "SPARK_REMOTE" in os.environ:
        return SparkSession.builder.config("spark.sql.session.timeZone", "UTC").getOrCreate()
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        PySparkLogger.getLogger(name).setLevel(logging.CRITICAL)
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.session.timeZone", "UTC")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")
    return spark
