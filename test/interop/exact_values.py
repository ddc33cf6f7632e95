"""The values of pyarrow tables in the form that exact-values.js describes. Run it on a Parquet file to print them."""

import json
import math
import sys

import pyarrow as pa
import pyarrow.parquet as pq

types = pa.types
PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def exact(scalar):
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if types.is_dictionary(kind) or types.is_run_end_encoded(kind) or isinstance(kind, pa.BaseExtensionType):
        return exact(scalar.value)
    if types.is_struct(kind):
        return [exact(scalar[index]) for index in range(kind.num_fields)]
    if types.is_nested(kind):
        return [exact(item) for item in scalar.values]
    if types.is_timestamp(kind) or types.is_duration(kind):
        return str(scalar.value * 10**6 // PER_SECOND[kind.unit])
    if types.is_date(kind):
        return str(scalar.value // (86_400_000 if types.is_date64(kind) else 1))
    value = scalar.as_py()
    if types.is_decimal(kind):
        numerator, denominator = value.as_integer_ratio()
        return str(numerator * 10**kind.scale // denominator)
    if types.is_floating(kind):
        return float(value) if math.isfinite(value) else json.dumps(float(value))
    if types.is_integer(kind):
        return str(value)
    return value.hex() if isinstance(value, bytes) else value


def exact_columns(table):
    return {name: [exact(scalar) for scalar in column] for name, column in zip(table.column_names, table.columns)}


if __name__ == "__main__":
    json.dump(exact_columns(pq.read_table(sys.argv[1])), sys.stdout)
