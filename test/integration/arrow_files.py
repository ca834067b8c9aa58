"""Writes Arrow files with PyArrow, or says whether those that Sluice wrote hold what they should."""
import datetime as dt
import json
import sys
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

LONG = "a string of more than twelve bytes: é"
WHEN = dt.datetime(1969, 7, 20, 20, 17, 40)
POINT = pa.struct([("x", pa.int32()), ("tags", pa.list_(pa.string()))])

# Each column: its stored type, the plain type that holds the same values, and those values.
COLUMNS = {
    "flag": (pa.bool_(), pa.bool_(), [True, False]),
    "i8": (pa.int8(), pa.int8(), [-128, 127]),
    "u8": (pa.uint8(), pa.int16(), [255, 0]),
    "u16": (pa.uint16(), pa.int32(), [65535, 1]),
    "u32": (pa.uint32(), pa.int64(), [2**32 - 1, 1]),
    "u64": (pa.uint64(), pa.decimal128(20, 0), [2**64 - 1, 1]),
    "i64": (pa.int64(), pa.int64(), [-(2**63), 2**53 + 1]),
    "half": (pa.float16(), pa.float32(), [-1.5, 2.0**-24]),
    "double": (pa.float64(), pa.float64(), [0.1, float("inf")]),
    "d32": (pa.decimal32(5, 2), pa.decimal128(5, 2), [Decimal("-1.25"), Decimal("999.99")]),
    "d64": (pa.decimal64(15, 2), pa.decimal128(15, 2), [Decimal("-1.25"), Decimal("99999999999.99")]),
    "text": (pa.string(), pa.string(), ["", LONG]),
    "large": (pa.large_string(), pa.string(), ["é", LONG]),
    "view": (pa.string_view(), pa.string(), ["twelve bytes", LONG]),
    "fixed": (pa.binary(2), pa.binary(), [b"\x00\xff", b"ab"]),
    "coded": (pa.dictionary(pa.int8(), pa.string()), pa.string(), ["b", "a"]),
    "day": (pa.date64(), pa.date32(), [WHEN.date(), dt.date(2020, 2, 29)]),
    "seconds": (pa.timestamp("s", "Asia/Tokyo"), pa.timestamp("us", "UTC"), [WHEN, WHEN]),
    "nanos": (pa.timestamp("ns"), pa.timestamp("us"), [WHEN, WHEN.replace(microsecond=1000)]),
    "list": (pa.large_list(pa.int32()), pa.list_(pa.int32()), [[], [1, None]]),
    "pair": (pa.list_(pa.int32(), 2), pa.list_(pa.int32()), [[1, 2], [None, 4]]),
    "point": (POINT, POINT, [{"x": 1, "tags": ["a"]}, {"x": None, "tags": None}]),
    "map": (pa.map_(pa.string(), pa.int32()), pa.map_(pa.string(), pa.int32()), [[("k", 1), ("l", None)], []]),
}


def table(position):
    return pa.table({name: pa.array((c[2] + [None]) * 7, c[position]) for name, c in COLUMNS.items()})


def save(path, tables, new=pa.ipc.new_file, **options):
    with new(path, tables[0].schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        for part in tables:
            writer.write_table(part, max_chunksize=11)


def write(folder):
    pq.write_table(table(1), f"{folder}/expected.parquet")
    for codec in [None, "lz4", "zstd"]:
        save(f"{folder}/file-{codec}", [table(0)], compression=codec)
        save(f"{folder}/stream-{codec}", [table(0)], pa.ipc.new_stream, compression=codec)
    save(f"{folder}/stream-legacy", [table(0)], pa.ipc.new_stream, use_legacy_format=True)
    coded = [pa.table({"v": pa.array(list(letters)).dictionary_encode()}) for letters in ["ab", "abc", "z"]]
    save(f"{folder}/deltas", coded, pa.ipc.new_stream, emit_dictionary_deltas=True)
    odd = {"runs": pc.run_end_encode(pa.array([1])), "nanos": pa.array([-1], pa.timestamp("ns")), "n": [5]}
    odd |= {"span": pa.array([-1500], pa.duration("ns")), "twin": [1], "TWIN": ["b"]}
    for unit in ["s", "ns"]:
        spans = pa.array([[{"span": 1}]], pa.list_(pa.struct([("span", pa.duration(unit))])))
        pq.write_table(pa.table({"n": [1], "legs": spans}), f"{folder}/spans-{unit}.parquet")
    clocks = [("s", pa.time32, 34200), ("ms", pa.time32, 5), ("us", pa.time64, 86399_999999), ("ns", pa.time64, 125)]
    save(f"{folder}/times", [pa.table({unit: pa.array([ticks, None], kind(unit)) for unit, kind, ticks in clocks})])
    save(f"{folder}/odd", [pa.table(odd)])


def compare(expected, *paths):
    wanted = pq.read_table(expected)
    for path in paths:
        found = (pa.ipc.open_file if path.endswith(".arrow") else pa.ipc.open_stream)(path).read_all()
        found.validate(full=True)
        print(json.dumps(found.to_pylist() == wanted.to_pylist() and found.schema.types == wanted.schema.types))


{"write": write, "compare": compare}[sys.argv[1]](*sys.argv[2:])
