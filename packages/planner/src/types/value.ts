/**
 * An exact integer of any size: a `number` when it is a safe integer (never -0), and a `bigint` only beyond that.
 * Each integer has one form, so `===`, `<` and `>` are exact, and ordinary data never allocates a BigInt.
 */
export type Long = number | bigint;

/**
 * One value outside a column: a literal, or what a boxed kernel takes and returns.
 *
 * | Type | Value |
 * |---|---|
 * | boolean | boolean |
 * | tinyint, smallint, int, float, double | number |
 * | bigint | Long |
 * | decimal | Long, unscaled |
 * | date | number, days since 1970 |
 * | timestamp, timestamp_ntz | Long, microseconds since 1970 |
 * | yearMonthInterval | number, months |
 * | dayTimeInterval | Long, microseconds |
 * | calendarInterval | `[months, days, microseconds]` |
 * | string | string |
 * | binary | Uint8Array |
 * | variant | Uint8Array: Parquet's encoding of its metadata, and then of its value |
 * | array | its elements |
 * | struct | its fields, by position |
 * | map | `[key, value]` pairs |
 *
 * Values are shared freely, so nothing may change one in place.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

export const MIN_INT64 = -(2n ** 63n);
export const MAX_INT64 = 2n ** 63n - 1n;

export const toLong = (value: bigint): Long =>
  value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;

export const fitsInt64 = (value: Long) => typeof value === 'number' || (value >= MIN_INT64 && value <= MAX_INT64);

export function addLong(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') {
    const sum = a + b;
    if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) return sum;
  }
  return toLong(BigInt(a) + BigInt(b));
}

export function subtractLong(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') {
    const difference = a - b;
    if (Math.abs(difference) <= Number.MAX_SAFE_INTEGER) return difference;
  }
  return toLong(BigInt(a) - BigInt(b));
}

export function multiplyLong(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') {
    const product = a * b + 0; // Adding 0 turns -0 into 0.
    if (Math.abs(product) <= Number.MAX_SAFE_INTEGER) return product;
  }
  return toLong(BigInt(a) * BigInt(b));
}
