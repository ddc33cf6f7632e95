"""The peer of bench/delta.js: `scan TABLE SQL` or `merge TABLE CHANGES`. Prints JSON."""
import json
import statistics
import sys
import time

import pyarrow
import pyarrow.parquet
from deltalake import DeltaTable, QueryBuilder

job, table, argument = sys.argv[1:]


def scan():
    rows = QueryBuilder().register("t", DeltaTable(table)).execute(argument).read_all()
    return list(pyarrow.table(rows).to_pylist()[0].values())


def merge():
    changes = pyarrow.parquet.read_table(argument)
    merger = DeltaTable(table).merge(changes, "t.id = s.id", source_alias="s", target_alias="t")
    merger.when_matched_update_all().when_not_matched_insert_all().execute()


def timed(work):
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1000


if job == "scan":
    print(json.dumps({"answer": scan(), "ms": statistics.median(timed(scan) for _ in range(3))}))
else:
    print(json.dumps({"ms": timed(merge)}))
