// Copies what is wanted of a stored variant, and checks that every part of that lies within it.
// values/variant/encoding.ts describes the bytes.
import { ALL, NONE, wantedUnder } from './wanted-keys';

/** As `FAULTS` in values/variant/check.ts. No address is so small. */
const enum Fault { CutShort, LacksKey, TooDeep, UnknownType, LongDecimal, OtherVersion, MetadataCutShort, KeysBackwards, Count }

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

let root: usize = 0;
let keyCount: u32 = 0;
/** The bytes of each of the keys' offsets. */
let keyWidth: u32 = 0;
let keyMask: u32 = 0;
let keyOffsets: usize = 0;
let keyText: usize = 0;
let out: usize = 0;

@inline
function maskOf(size: u32): u32 {
  return <u32>-1 >> (32 - 8 * size);
}

@inline
function keyStart(id: u32): usize {
  return keyText + (load<u32>(keyOffsets + id * keyWidth) & keyMask);
}

/** Writes up to 15 bytes too many. */
@inline
function copy(from: usize, end: usize): void {
  for (let done: usize = 0; from + done < end; done += 16) v128.store(out + done, v128.load(from + done));
  out += end - from;
}

/** Takes the metadata for the values that follow. Gives its end, or a fault. */
export function openMetadata(start: usize, limit: usize): usize {
  if (start == limit || (load<u8>(start) & 15) != 1) return Fault.OtherVersion;
  root = start;
  keyWidth = (load<u8>(start) >> 6) + 1;
  keyMask = maskOf(keyWidth);
  keyOffsets = start + 1 + keyWidth;
  keyCount = load<u32>(start, 1) & keyMask;
  if (1 + (<u64>keyCount + 2) * keyWidth > <u64>(limit - start)) return Fault.MetadataCutShort;
  keyText = start + 1 + (keyCount + 2) * keyWidth;
  let last: u32 = 0;
  for (let at = keyOffsets; at < keyText; at += keyWidth) {
    const offset = load<u32>(at) & keyMask;
    if (offset < last) return Fault.KeysBackwards;
    last = offset;
  }
  return last > limit - keyText ? Fault.MetadataCutShort : keyText + last;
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

/** The end of a value that is no container, which is at most `limit`, or a fault. */
@inline
function scalar(at: usize, limit: usize): usize {
  if (at >= limit) return Fault.CutShort;
  const head = <u32>load<u8>(at);
  if ((head & 1) == 0 && head >> 2 >= DECIMAL4) return rarePrimitive(at, head >> 2, limit);
  const end = at + select<u32>(1 + (head >> 2), <u32>(SIZES >> (2 * head)) & 255, head & 1);
  return end > limit ? Fault.CutShort : end;
}

@inline
function isContainer(at: usize): bool {
  return (load<u8>(at) & 2) != 0;
}

function checkAndCopy(at: usize, limit: usize, wanted: usize, depth: i32): usize {
  const end = isContainer(at) ? container(at, limit, wanted, depth + 1) : scalar(at, limit);
  if (wanted == ALL || !isContainer(at)) copy(at, max(at, end));
  return end;
}

/** As `scalar`. If only some keys are wanted, it also makes the copy. */
function container(at: usize, limit: usize, wanted: usize, depth: i32): usize {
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
  const ids = at + 1 + countSize;
  const idMask = maskOf(idSize);
  // Members that shared their bytes could make a few of them stand for a tree of any size.
  let left = size;
  if (wanted == ALL) {
    for (let id = ids; id < offsets; id += idSize) if ((load<u32>(id) & idMask) >= keyCount) return Fault.LacksKey;
    for (let offset = offsets; offset < last; offset += offsetSize) {
      const start = min(load<u32>(offset) & mask, size);
      const bound = first + min(size, start + left);
      const end = isContainer(first + start) ? container(first + start, bound, ALL, depth + 1) : scalar(first + start, bound);
      if (end < <usize>Fault.Count) return end;
      left -= end - first - start;
    }
    return first + size;
  }

  // The copy has the same widths. An object's has only the wanted members, whose ids it lists first.
  const header = out;
  const keptIds = header + 1 + countSize;
  let kept: u32 = isObject ? 0 : count;
  for (let entry = ids; entry < offsets; entry += idSize) {
    const id = load<u32>(entry) & idMask;
    if (id >= keyCount) return Fault.LacksKey;
    if (wantedUnderId(wanted, id) != NONE) store<u32>(keptIds + idSize * kept++, id);
  }
  store<u8>(header, head);
  putUnsigned(header + 1, countSize, kept);
  const keptOffsets = keptIds + kept * idSize;
  const keptFirst = keptOffsets + (kept + 1) * offsetSize;
  out = keptFirst;
  for (let i: u32 = 0, index: u32 = 0; i < kept; i++, index++) {
    const id = load<u32>(keptIds + i * idSize) & idMask;
    if (isObject) while ((load<u32>(ids + index * idSize) & idMask) != id) index++;
    putUnsigned(keptOffsets + i * offsetSize, offsetSize, out - keptFirst);
    const start = min(load<u32>(offsets + index * offsetSize) & mask, size);
    const end = checkAndCopy(first + start, first + min(size, start + left), isObject ? wantedUnderId(wanted, id) : wanted, depth);
    if (end < <usize>Fault.Count) return end;
    left -= end - first - start;
  }
  putUnsigned(keptFirst - offsetSize, offsetSize, out - keptFirst);
  return first + size;
}

@inline
function wantedUnderId(wanted: usize, id: u32): usize {
  const start = keyStart(id);
  return wantedUnder(wanted, start, keyStart(id + 1) - start);
}

@inline
function putUnsigned(at: usize, size: u32, value: usize): void {
  store<u8>(at, value);
  for (let i: u32 = 1; i < size; i++) store<u8>(at + i, value >> (8 * i));
}

/** Gives the end of the copy, which is no longer than the original, or a fault. */
export function copyVariant(at: usize, limit: usize, wanted: usize, target: usize, withMetadata: bool): usize {
  out = target;
  if (withMetadata) copy(root, keyStart(keyCount));
  const end = checkAndCopy(at, limit, wanted, 0);
  return end < <usize>Fault.Count ? end : out;
}
