"""Writes the files of this folder, which ../foreign-files.test.js reads. Needs pyarrow, Polars, DuckDB and fastparquet."""
import struct
import uuid
from datetime import datetime
from decimal import Decimal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

uuids = [uuid.UUID("0e7f2c1a-1111-4222-8333-444455556666").bytes, None, b"\xff" * 16]
table = pa.table({"n": [1, 2, 3], "u": pa.array(uuids, pa.uuid())})
pq.write_table(table, "uuid.parquet", store_schema=False)
with pa.ipc.new_file("uuid.arrow", table.schema) as writer:
    writer.write_table(table)

options = pa.ipc.IpcWriteOptions(use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)
table = pa.table({"n": [1, None, 3], "s": ["a", "b", None]})
with pa.ipc.new_stream("old-stream", table.schema, options=options) as writer:
    writer.write_table(table)

wide = pl.DataFrame({"big": pl.Series([2**100, -1], dtype=pl.Int128), "n": [1, 2]})
wide.write_parquet("int128.parquet")
wide.write_ipc("int128.arrow")

duckdb.sql(
    """COPY (SELECT i, (i * 2654435761 % 4294967296 - 2147483648)::INT AS wide,
      CASE WHEN i % 2 = 0 THEN -9223372036854775808 + i ELSE 9223372036854775807 - i END::BIGINT AS widest FROM range(300) t(i))
    TO 'wide-deltas.parquet' (PARQUET_VERSION v2)"""
)

# The first category is below the last, and neither is a bound.
pd.DataFrame({"n": pd.Categorical([5, 9, 1, 7], categories=[5, 9, 1, 7])}).to_parquet("categories.parquet", engine="fastparquet")

# Spark's bytes for the year 290000 take the place of another time's.
table = pa.table({"t": pa.array([datetime(2024, 1, 1)], pa.timestamp("us"))})
pq.write_table(table, "int96.parquet", use_deprecated_int96_timestamps=True, compression="none", store_schema=False)
DAY = 86_400_000_000
days, micros = divmod(2**64 - (9089380393200000000 + 2440588 * DAY), DAY)
content = open("int96.parquet", "rb").read()
open("int96.parquet", "wb").write(content.replace(struct.pack("<qi", 0, 2460311), struct.pack("<qi", -1000 * micros, -days)))

amounts = pa.array([Decimal(n) / 100 for n in range(-300, 300)], pa.decimal128(12, 2))
table = pa.table({"amount": amounts, "xs": [[n] * (n % 3) for n in range(600)]})
pq.write_table(table, "page-index.parquet", write_page_index=True, max_rows_per_page=100, write_batch_size=100, use_dictionary=False, compression="zstd")
