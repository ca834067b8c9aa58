from commission import commission
from pyspark.sql import SparkSession
from trial import serve, trial

spark = (
    SparkSession.builder.master(f"local[{trial['threads']}]")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.driver.memory", "8g")
    .config("spark.ui.enabled", "false")
    .config("spark.ui.showConsoleProgress", "false")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.shuffle.partitions", 2 * trial["threads"])
    .config("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
    .getOrCreate()
)
spark.sparkContext.setLogLevel("ERROR")
if "commission" in trial["sql"]:
    spark.udf.register("commission", commission, "double")
    spark.sparkContext.addPyFile(__file__.replace("run_spark", "commission"))


def run():
    for name, table in trial["tables"].items():
        reader = spark.read.format(table["format"])
        if "columns" in table:
            reader = reader.schema(", ".join(map(" ".join, table["columns"]))).option("header", True)
        reader.load(table["paths"]).createOrReplaceTempView(name)
    rows = spark.sql(trial["sql"])
    (rows.repartition(trial["files"]) if "files" in trial else rows).write.parquet(trial["output"])


serve(run, ("self", spark.sparkContext._gateway.proc.pid))
