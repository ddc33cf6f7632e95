"""The deltalake package's side of delta.js: takes a turn on some tables, or prints their rows at every version."""
import datetime
import decimal
import json
import os
import sys

import pyarrow as pa
from deltalake import DeltaTable, QueryBuilder, write_deltalake

SCHEMA = pa.schema([
    ("id", pa.int64()),
    ("part", pa.string()),
    ("price", pa.decimal128(10, 2)),
    ("seen", pa.timestamp("us", "UTC")),
    ("items", pa.list_(pa.struct([("n", pa.int64())]))),
])
PARTS = ["a", "b c=é%", None]
EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
MICROSECOND = datetime.timedelta(microseconds=1)


def rows(start, end):
    make = lambda i: [i, PARTS[i % 3], decimal.Decimal(i) / 4, EPOCH + i * 1001 * MICROSECOND, [{"n": start}]]
    return pa.Table.from_pylist([dict(zip(SCHEMA.names, make(i))) for i in range(start, end)], SCHEMA)


def take_turn(path, step, start, end, partitionBy):
    within = f"id >= {start} AND id < {end}"
    if step in ("append", "overwrite"):
        write_deltalake(path, rows(start, end), mode=step, partition_by=partitionBy or None)
    elif step == "replaceWhere":
        write_deltalake(path, rows(start, end), mode="overwrite", predicate=within)
    elif step == "delete":
        DeltaTable(path).delete(within)
    elif step == "update":
        DeltaTable(path).update({"id": "id + 1000"}, predicate=within)
    elif step == "merge":
        merge = DeltaTable(path).merge(rows(start, end), "t.id = s.id", source_alias="s", target_alias="t")
        merge.when_matched_update_all().when_not_matched_insert_all().execute()
    elif step == "optimize":
        DeltaTable(path).optimize.compact()
        DeltaTable(path).create_checkpoint()


def versions(path, condition):
    found = []
    for version in range(DeltaTable(path).version() + 1):
        query = QueryBuilder().register("t", DeltaTable(path, version=version))
        table = pa.table(query.execute(f"SELECT * FROM t WHERE {condition}").read_all())
        found.append([[r["id"], r["part"], str(r["price"]), (r["seen"] - EPOCH) // MICROSECOND, r["items"]] for r in table.to_pylist()])
    return found


command, requests = sys.argv[1], json.loads(sys.argv[2])
print(json.dumps([{"turn": take_turn, "versions": versions}[command](**each) for each in requests]), flush=True)
# Its threads sometimes abort the interpreter's own exit.
os._exit(0)
