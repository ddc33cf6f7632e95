"""Seeded tables for the exchange with pyarrow, pandas and Polars."""

import random
from decimal import Decimal

import pyarrow as pa

types = pa.types
ROWS = 300
WORDS = ["", "a", "naïve 東京 🙂", "a text that is longer than an inline view", 'say "hi",\nthen go']

# What every library and both binary formats can hold.
COMMON = {
    "flag": pa.bool_(),
    **{f"{sign}int{bits}": getattr(pa, f"{sign}int{bits}")() for sign in ("", "u") for bits in (8, 16, 32, 64)},
    "single": pa.float32(),
    "double": pa.float64(),
    "small": pa.decimal128(5, 2),
    "middle": pa.decimal128(18, 0),
    "large": pa.decimal128(38, 10),
    "text": pa.string(),
    "bytes": pa.binary(),
    "day": pa.date32(),
    **{f"local_{unit}": pa.timestamp(unit) for unit in ("ms", "us", "ns")},
    "instant": pa.timestamp("us", "Europe/Paris"),
    "duration": pa.duration("ms"),
    "nothing": pa.null(),
    "longs": pa.list_(pa.int64()),
    "grid": pa.list_(pa.list_(pa.string())),
    "items": pa.list_(pa.struct({"qty": pa.int32(), "tags": pa.list_(pa.string()), "ok": pa.bool_()})),
    "point": pa.struct({"x": pa.float64(), "inner": pa.struct({"day": pa.date32()})}),
}

PYARROW = {
    **COMMON,
    "half": pa.float16(),
    "seconds": pa.timestamp("s"),
    "long_day": pa.date64(),
    "wide": pa.decimal256(30, 3),
    "large_text": pa.large_string(),
    "large_list": pa.large_list(pa.large_binary()),
    "text_view": pa.string_view(),
    "fixed_bytes": pa.binary(3),
    "triple": pa.list_(pa.int16(), 3),
    "category": pa.dictionary(pa.int8(), pa.string()),
    "categories": pa.list_(pa.dictionary(pa.int32(), pa.string())),
    "lookup": pa.map_(pa.string(), pa.list_(pa.int32())),
}

# Parquet has no form for these.
ARROW_ONLY = {
    "list_view": pa.list_view(pa.int32()),
    "runs": pa.run_end_encoded(pa.int32(), pa.bool_()),
    "decimal32": pa.decimal32(7, 2),
}


def value(kind, rng):
    # pyarrow cannot read back a NULL list of fixed size from Parquet.
    if types.is_null(kind) or (rng.random() < 0.15 and not types.is_fixed_size_list(kind)):
        return None
    if types.is_dictionary(kind) or types.is_run_end_encoded(kind):
        return value(kind.value_type, rng)
    if types.is_map(kind):
        return [(key, value(kind.item_type, rng)) for key in rng.sample(WORDS, rng.randrange(4))]
    if types.is_struct(kind):
        return {field.name: value(field.type, rng) for field in kind}
    if types.is_nested(kind):
        return [value(kind.value_type, rng) for _ in range(getattr(kind, "list_size", rng.randrange(5)))]
    if types.is_boolean(kind):
        return rng.random() < 0.5
    if types.is_integer(kind):
        low = -(2 ** (kind.bit_width - 1)) if types.is_signed_integer(kind) else 0
        return low + rng.choice([0, 2**kind.bit_width - 1, rng.getrandbits(kind.bit_width)])
    if types.is_floating(kind):
        return rng.choice([rng.uniform(-1000, 1000), -0.0, float("inf"), float("nan")])
    if types.is_decimal(kind):
        return Decimal(f"{rng.randrange(1 - 10**kind.precision, 10**kind.precision)}e-{kind.scale}")
    if types.is_date(kind):
        return rng.randrange(-50_000, 50_000) * (86_400_000 if types.is_date64(kind) else 1)
    if types.is_temporal(kind):
        return rng.randrange(-(10**9), 10**9) * {"s": 1, "ms": 999, "us": 999_999, "ns": 999_999_999}[kind.unit]
    if types.is_fixed_size_binary(kind):
        return rng.randbytes(kind.byte_width)
    return rng.randbytes(rng.randrange(20)) if "binary" in str(kind) else rng.choice(WORDS)


def sample(columns):
    rng = random.Random(7)
    return pa.table({name: pa.array([value(kind, rng) for _ in range(ROWS)], kind) for name, kind in columns.items()})
