"""Writes into a folder the Parquet files that Spark's own reader may take differently."""

import sys
from datetime import date, time
from pathlib import Path
from uuid import UUID

import pyarrow as pa
import pyarrow.parquet as pq
from samples import PYARROW, sample

folder = Path(sys.argv[1])


def write(name, columns, **options):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), folder / name, **options)


# One such column would have a whole table uploaded, and hide the rest.
durations = {f"duration_{unit}": pa.duration(unit) for unit in ("s", "us", "ns")}
table = sample({**PYARROW, **durations, "nanos_inside": pa.list_(pa.struct({"span": pa.duration("ns")}))})
for name in table.column_names:
    write(f"alone/{name}.parquet", table.select([name]))
write("alone/uuid.parquet", {"id": pa.array([UUID(int=7).bytes, None], pa.uuid())})
plain = table.select(["int32", "int64", "double", "text", "small", "longs"])
for codec in ("gzip", "brotli", "zstd", "lz4"):
    write(f"alone/{codec}.parquet", plain, compression=codec)
write("alone/split.parquet", plain, use_dictionary=False, column_encoding={"double": "BYTE_STREAM_SPLIT"})
deltas = {"int64": "DELTA_BINARY_PACKED", "text": "DELTA_BYTE_ARRAY"}
write("alone/deltas.parquet", plain, use_dictionary=False, column_encoding=deltas, data_page_version="2.0")

write("mixed/a.parquet", {"n": [1, 2]})
write("mixed/b.parquet", {"n": [2.5]})
write("ancient.parquet", {"day": [date(1200, 1, 1)]})
write("time.parquet", {"n": [1], "at": [time(12)]})
write("time-and-nanos.parquet", {"n": pa.array([1500], pa.timestamp("ns")), "at": [time(12)]})
write("large.parquet", {"n": pa.repeat(1, 5_000_000), "span": pa.repeat(pa.scalar(90, pa.duration("ns")), 5_000_000)})
print("null")
