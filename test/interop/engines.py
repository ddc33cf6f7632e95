"""`ENGINE QUESTIONS PATH...` prints, for each Parquet file as the table t, the rows of each question as text."""

import json
import os
import sys
from importlib.util import find_spec


def as_text(rows):
    return [[None if value is None else str(value) for value in row] for row in rows]


def ask_duckdb(questions, paths):
    import duckdb

    for path in paths:
        duckdb.read_parquet(path).create_view("t")
        yield [as_text(duckdb.sql(question).fetchall()) for question in questions]


def ask_spark(questions, paths):
    from pyspark.sql import SparkSession

    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    quiet = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false"}
    with SparkSession.builder.master("local[1]").config(map=quiet).getOrCreate() as spark:
        for path in paths:
            spark.read.parquet(path).createOrReplaceTempView("t")
            yield [as_text(spark.sql(question).collect()) for question in questions]


def ask_frames(_, paths):
    import polars as pl
    import pyarrow.parquet as pq

    for path in paths:
        tables = pq.read_table(path), pl.read_parquet(path).to_arrow()
        yield [[len(table), table["months"][-1].as_py(), table["span"][-1].as_py().seconds] for table in tables]


if __name__ == "__main__":
    engine, questions, *paths = sys.argv[1:]
    module, ask = {"duckdb": ("duckdb", ask_duckdb), "spark": ("pyspark", ask_spark), "frames": ("polars", ask_frames)}[engine]
    json.dump(list(ask(json.loads(questions), paths)) if find_spec(module) else None, sys.stdout)
