// Checks that every part of a variant's value lies within it. values/variant/encoding.ts describes the bytes.

/** As `FAULTS` in values/variant/check.ts. No address is so small. */
const enum Fault { CutShort, LacksKey, TooDeep, UnknownType, LongDecimal, Count }

const MAX_DEPTH: i32 = 1000;
const DECIMAL4: u32 = 8;
const DECIMAL16: u32 = 10;
const BINARY: u32 = 15;
const STRING: u32 = 16;
const UUID: u32 = 20;
/** The sizes of the types before DECIMAL4, a byte each. */
const SIZES: u64 = ((<u64>0x09090503) << 32) | 0x02010101;
/** The high and the low word of 10^38. */
const LIMIT_HIGH: u64 = ((<u64>0x4b3b4ca8) << 32) | 0x5a86c47a;
const LIMIT_LOW: u64 = ((<u64>0x098a2240) << 32);

let keyCount: u32 = 0;

@inline
function maskOf(size: u32): u32 {
  return <u32>-1 >> (32 - 8 * size);
}

function isLong(at: usize): bool {
  const isNegative = load<i64>(at, 8) < 0;
  const low = isNegative ? 0 - load<u64>(at) : load<u64>(at);
  const high = isNegative ? ~load<u64>(at, 8) + u64(low == 0) : load<u64>(at, 8);
  return high > LIMIT_HIGH || (high == LIMIT_HIGH && low >= LIMIT_LOW);
}

/** The primitives from DECIMAL4 on. */
function rarePrimitive(at: usize, type: u32, limit: usize): usize {
  if (type > UUID) return Fault.UnknownType;
  let size: u64 = type == UUID ? 17 : type == 11 || type == 14 ? 5 : 9;
  if (type <= DECIMAL16) size = 2 + (4 << (type - DECIMAL4));
  else if (type == BINARY || type == STRING) size = 5 + <u64>load<u32>(at, 1);
  if (size > <u64>(limit - at)) return Fault.CutShort;
  const isTooLong = type <= DECIMAL16 && (load<u8>(at, 1) > 38 || (type == DECIMAL16 && isLong(at + 2)));
  return isTooLong ? Fault.LongDecimal : at + <usize>size;
}

/** The value's end, which is at most `limit`, or a fault. */
@inline
function value(at: usize, limit: usize, depth: i32): usize {
  if (at >= limit) return Fault.CutShort;
  const head = <u32>load<u8>(at);
  if (head & 2) return container(at, limit, depth + 1);
  if ((head & 1) == 0 && head >> 2 >= DECIMAL4) return rarePrimitive(at, head >> 2, limit);
  const end = at + select<u32>(1 + (head >> 2), <u32>(SIZES >> (2 * head)) & 255, head & 1);
  return end > limit ? Fault.CutShort : end;
}

function container(at: usize, limit: usize, depth: i32): usize {
  if (depth > MAX_DEPTH) return Fault.TooDeep;
  const head = <u32>load<u8>(at);
  const isObject = (head & 1) == 0;
  const countSize: u32 = head & (isObject ? 0x40 : 0x10) ? 4 : 1;
  const idSize = isObject ? ((head >> 4) & 3) + 1 : 0;
  const offsetSize = ((head >> 2) & 3) + 1;
  const count = load<u32>(at, 1) & maskOf(countSize);
  if (1 + countSize + offsetSize + <u64>count * (idSize + offsetSize) > <u64>(limit - at)) return Fault.CutShort;
  const offsets = at + 1 + countSize + count * idSize;
  const last = offsets + count * offsetSize;
  const first = last + offsetSize;
  const mask = maskOf(offsetSize);
  const size = load<u32>(last) & mask;
  if (size > limit - first) return Fault.CutShort;
  for (let id = at + 1 + countSize; id < offsets; id += idSize) if ((load<u32>(id) & maskOf(idSize)) >= keyCount) return Fault.LacksKey;
  // Members that shared their bytes could make a few of them stand for a tree of any size.
  for (let offset = offsets, left = size; offset < last; offset += offsetSize) {
    const start = min(load<u32>(offset) & mask, size);
    const end = value(first + start, first + min(size, start + left), depth);
    if (end < <usize>Fault.Count) return end;
    left -= end - first - start;
  }
  return first + size;
}

/** `keys` is the number that its metadata has. */
export function checkValue(at: usize, limit: usize, keys: u32): usize {
  keyCount = keys;
  return value(at, limit, 0);
}
