"""Writes Parquet in many forms with PyArrow, and prints what PyArrow reads, as Sluice holds values inside."""

import decimal
import json
import random
import struct
import sys
import uuid

import pyarrow as pa
import pyarrow.parquet as pq

decimal.getcontext().prec = 80
PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def held(scalar):
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_struct(kind):
        return [held(scalar[index]) for index in range(kind.num_fields)]
    if pa.types.is_list(kind) or pa.types.is_map(kind):
        return [held(element) for element in scalar.values]
    if pa.types.is_timestamp(kind):
        return str(scalar.value * 10**6 // PER_SECOND[kind.unit])
    if pa.types.is_time(kind):
        seconds, nanos = divmod(scalar.value * 10**9 // PER_SECOND[kind.unit], 10**9)
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" + f".{nanos:09}".rstrip("0").rstrip(".")
    if pa.types.is_date(kind):
        return str(scalar.value)
    value = scalar.as_py()
    if pa.types.is_decimal(kind):
        return str(int(value.scaleb(kind.scale)))
    if pa.types.is_floating(kind):
        return "NaN" if value != value else struct.pack(">d", value).hex()
    return value.hex() if isinstance(value, bytes) else value if isinstance(value, bool) else str(value)


def read(path):
    # In nanoseconds, INT96 overflows beyond the year 2262.
    table = pq.ParquetFile(path, coerce_int96_timestamp_unit="us").read()
    columns = [[held(scalar) for scalar in column] for column in table.columns]
    return {"names": table.column_names, "rows": list(zip(*columns))}


def sample_table(rows):
    rng = random.Random(1)

    def maybe(make):
        return None if rng.random() < 0.2 else make()

    def column(kind, make):
        return pa.array([maybe(make) for _ in range(rows)], kind)

    def some(make):
        return [maybe(make) for _ in range(rng.choice([0, 1, 2, 5]))]

    def signed(bits):
        return lambda: rng.choice([-(2 ** (bits - 1)), 2 ** (bits - 1) - 1, *[rng.getrandbits(bits) - 2 ** (bits - 1)] * 8])

    def word():
        return "zoné " * rng.randrange(3) + str(rng.randrange(50))

    def digits(precision):
        return column(pa.decimal128(precision, 2), lambda: decimal.Decimal(rng.randrange(1 - 10**precision, 10**precision)).scaleb(-2))

    stop = pa.struct([("name", pa.string()), ("fees", pa.map_(pa.string(), pa.list_(pa.float64())))])
    return pa.table(
        {
            "flag": column(pa.bool_(), lambda: rng.random() < 0.5),
            "rising": pa.array(range(2**32 - 9, 2**32 - 9 + rows)),
            **{f"int{bits}": column(f"int{bits}", signed(bits)) for bits in (8, 16, 32, 64)},
            **{f"uint{bits}": column(f"uint{bits}", lambda: rng.getrandbits(bits)) for bits in (8, 16, 32, 64)},
            "half": column(pa.uint16(), lambda: rng.getrandbits(16)).view(pa.float16()),
            "single": column(pa.float32(), rng.random),
            "double": column(pa.float64(), rng.random),
            **{f"decimal{precision}": digits(precision) for precision in (4, 17, 38)},
            "text": column(pa.string(), word),
            "json": column(pa.string(), lambda: json.dumps([word()])).cast(pa.json_()),
            "fixed": column(pa.binary(3), lambda: rng.randbytes(3)),
            "uuid": column(pa.binary(16), lambda: uuid.UUID(int=rng.getrandbits(128)).bytes).cast(pa.uuid()),
            "date": column(pa.date32(), signed(17)),
            "time_ms": column(pa.time32("ms"), lambda: rng.randrange(864_000) * 100),
            "time_us": column(pa.time64("us"), lambda: rng.randrange(86_400 * 10**6)),
            "time_ns": column(pa.time64("ns"), lambda: rng.randrange(86_400 * 10**9)),
            "instant_ms": column(pa.timestamp("ms", "UTC"), signed(43)),
            "local_ns": column(pa.timestamp("ns"), lambda: signed(53)() * 1000),
            "nothing": column(pa.list_(pa.null()), lambda: some(lambda: None)),
            "grid": column(pa.list_(pa.list_(pa.int64())), lambda: some(lambda: some(signed(40)))),
            "stops": column(pa.list_(stop), lambda: some(lambda: {"name": maybe(word), "fees": maybe(lambda: {word(): maybe(lambda: some(rng.random))})})),
        }
    )


FORMS = {
    "plain": {},
    "delta": {"INT32": "DELTA_BINARY_PACKED", "INT64": "DELTA_BINARY_PACKED", "BYTE_ARRAY": "DELTA_BYTE_ARRAY", "FIXED_LEN_BYTE_ARRAY": "DELTA_BYTE_ARRAY"},
    "split": {"BOOLEAN": "RLE", "BYTE_ARRAY": "DELTA_LENGTH_BYTE_ARRAY", **dict.fromkeys(["INT32", "INT64", "FLOAT", "DOUBLE", "FIXED_LEN_BYTE_ARRAY"], "BYTE_STREAM_SPLIT")},
}


def write(folder, rows):
    table = sample_table(int(rows))
    codecs = iter(["lz4", "none", "none", "brotli", "zstd", "none"])
    small = {"data_page_size": 600, "write_batch_size": 150, "row_group_size": 400}
    pq.write_table(table, f"{folder}/dictionary-1.parquet", **small)
    pq.write_table(table, f"{folder}/dictionary-2.parquet", data_page_version="2.0", compression="gzip", write_page_checksum=True, store_decimal_as_integer=True, dictionary_pagesize_limit=300, **small)
    pq.write_table(table, f"{folder}/older.parquet", use_deprecated_int96_timestamps=True, use_compliant_nested_type=False, compression="none", **small)
    leaves = pq.ParquetFile(f"{folder}/dictionary-1.parquet").schema
    for name, encodings in FORMS.items():
        chosen = {leaf.path: encodings.get(leaf.physical_type, "PLAIN") for leaf in leaves}
        for version in "12":
            pq.write_table(table, f"{folder}/{name}-{version}.parquet", use_dictionary=False, column_encoding=chosen, data_page_version=f"{version}.0", compression=next(codecs), **small)


def through_spark(*paths):
    """Spark reads each folder, and writes it again beside it, in the standard form and in the older one."""
    sys.path.insert(0, "test/spark")
    import local_spark

    spark = local_spark.start()
    for path in paths:
        for form, legacy, codec in (("standard", False, "snappy"), ("legacy", True, "lz4")):
            spark.conf.set("spark.sql.parquet.writeLegacyFormat", legacy)
            spark.conf.set("spark.sql.parquet.int96RebaseModeInWrite", "CORRECTED")
            spark.read.parquet(path).coalesce(1).write.parquet(f"{path}-{form}", compression=codec)


ACTIONS = {"read": lambda *paths: [read(path) for path in paths], "write": write, "spark": through_spark}
json.dump(ACTIONS[sys.argv[1]](*sys.argv[2:]), sys.stdout)
