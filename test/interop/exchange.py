"""`write DIR` writes files and prints what they hold. `read PATH` prints what each library finds in our output."""

import json
import sys
from datetime import datetime
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
from exact_values import exact_columns
from samples import ARROW_ONLY, COMMON, PYARROW, sample


def write_ipc(opener, table, **options):
    def write(path):
        with opener(path, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            writer.write_table(table, max_chunksize=101)

    return write


def pyarrow_files():
    table = sample({**PYARROW, **ARROW_ONLY})
    for codec in (None, "lz4", "zstd"):
        yield f"pyarrow-{codec}.arrow", table, write_ipc(pa.ipc.new_file, table, compression=codec)
    yield "pyarrow.arrows", table, write_ipc(pa.ipc.new_stream, table)
    yield "pyarrow-sliced.arrow", table.slice(13, 250), write_ipc(pa.ipc.new_file, table.slice(13, 250))
    yield "pyarrow-empty.arrow", table.slice(0, 0), write_ipc(pa.ipc.new_file, table.slice(0, 0))
    growing = pa.table({"word": pa.chunked_array(pa.array(list(text)).dictionary_encode() for text in ("ab", "abca", "zy"))})
    yield "pyarrow-deltas.arrows", growing, write_ipc(pa.ipc.new_stream, growing, emit_dictionary_deltas=True)
    # Large enough for several LZ4 blocks, with matches at every distance.
    long = pa.table({"text": ["".join(chr(97 + i % period) for i in range(9000)) for period in range(1, 27)] * 2})
    yield "pyarrow-long.feather", long, write_ipc(pa.ipc.new_file, long, compression="lz4")

    table = sample(PYARROW)
    variants = {codec: {"compression": codec} for codec in ("none", "snappy", "gzip", "brotli", "zstd", "lz4")}
    variants["v2"] = {"data_page_version": "2.0", "write_page_checksum": True, "write_page_index": True}
    variants["plain"] = {"use_dictionary": False, "store_decimal_as_integer": True, "use_compliant_nested_type": False}
    encodings = {"int64": "DELTA_BINARY_PACKED", "text": "DELTA_BYTE_ARRAY", "bytes": "DELTA_LENGTH_BYTE_ARRAY"}
    variants["encoded"] = {"use_dictionary": False, "column_encoding": {**encodings, "double": "BYTE_STREAM_SPLIT"}}
    variants["small-pages"] = {"data_page_size": 16, "write_batch_size": 5, "dictionary_pagesize_limit": 64}
    variants["v2-brotli"] = {"data_page_version": "2.0", "compression": "brotli"}
    for name, options in variants.items():
        yield f"pyarrow-{name}.parquet", table, lambda path: pq.write_table(table, path, row_group_size=128, **options)
    yield "pyarrow-empty.parquet", table.slice(0, 0), lambda path: pq.write_table(table.slice(0, 0), path)
    far = pa.table({"at": [datetime(1, 1, 1), None, datetime(2024, 2, 29, 1, 2, 3, 4), datetime(9999, 12, 31, 23, 59)]})
    yield "pyarrow-int96.parquet", far, lambda path: pq.write_table(far, path, use_deprecated_int96_timestamps=True)
    parts = pa.table({"n": [1, 2, 3], "city": ["São Paulo", None, "a/b=c"], "year": [2023, 2024, 2025]})
    yield "pyarrow-folder", parts, lambda path: pq.write_to_dataset(parts, path, partition_cols=["year", "city"])


def polars_files():
    frame = pl.from_arrow(sample(COMMON)).with_columns(category=pl.col("text").cast(pl.Categorical))
    table = frame.to_arrow()
    for codec in ("uncompressed", "lz4", "zstd"):
        yield f"polars-{codec}.arrow", table, lambda path: frame.write_ipc(path, compression=codec)
    yield "polars.arrows", table, frame.write_ipc_stream
    yield "polars.parquet", table, frame.write_parquet
    shuffled = frame.sample(fraction=1, shuffle=True, seed=1)
    yield "polars-shuffled.arrow", shuffled.to_arrow(), shuffled.write_ipc


def pandas_files():
    frame = sample(COMMON).select(["flag", "int32", "double", "text", "local_ns", "instant", "longs"]).to_pandas()
    frame["category"] = frame["text"].astype("category")
    table = pa.Table.from_pandas(frame)
    yield "pandas.feather", table, frame.to_feather
    yield "pandas.parquet", table, frame.to_parquet


def write(folder):
    for files in (pyarrow_files, polars_files, pandas_files):
        for name, table, write_file in files():
            write_file(str(folder / name))
            yield name, exact_columns(table)


def read(path):
    if path.is_dir():
        yield "pyarrow", exact_columns(ds.dataset(path, partitioning="hive").to_table())
        yield "polars", exact_columns(pl.read_parquet(f"{path}/**/*.parquet", hive_partitioning=True).to_arrow())
        return
    is_parquet = path.suffix == ".parquet"
    table = pq.read_table(path) if is_parquet else pa.ipc.open_file(path).read_all()
    table.validate(full=True)
    yield "pyarrow", exact_columns(table)
    yield "polars", exact_columns((pl.read_parquet if is_parquet else pl.read_ipc)(path).to_arrow())
    frame = (pd.read_parquet if is_parquet else pd.read_feather)(path, dtype_backend="pyarrow")
    yield "pandas", exact_columns(pa.Table.from_pandas(frame))


if __name__ == "__main__":
    command, *paths = sys.argv[1:]
    json.dump([dict({"write": write, "read": read}[command](Path(path))) for path in paths], sys.stdout)
