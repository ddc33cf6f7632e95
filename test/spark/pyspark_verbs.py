"""Reads a table's SQL and some expressions as JSON, and prints what PySpark makes of each."""

import json
import sys

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

table, expressions = json.load(sys.stdin)
settings = {"spark.driver.host": "127.0.0.1", "spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "1"}
spark = SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()
spark.sparkContext.setLogLevel("OFF")


def outcome(result):
    if not isinstance(result, DataFrame):
        return result
    rows = sorted(row[0] for row in result.selectExpr("string(struct(*))").collect())
    return [", ".join(" ".join(each) for each in result.dtypes), *rows]


json.dump([outcome(eval(each, {"t": spark.sql(table), "F": F})) for each in expressions], sys.stdout)
