// JSON as a variant, to the very bytes that values/variant/builder.ts gives. What is unusual is left to that: an escape
// in a key, a key that repeats or goes beyond U+FFFF, a long number, or more of anything than the tables here hold.
import { BACKSLASH, byteAt, CLOSE_BRACE, COMMA, LOWER, MINUS, POINT, QUOTE, sameBytes, skipWhitespace } from './bytes';
import { copyBytes, escaped, readEscape, skipColon, writeUtf8 } from './json-text';
import { fractionDigits, readDigits, readFloating, significand } from './numbers';
import { FALS, NULL, TRUE } from './scalars';
import { Sink } from './sink';
import { nextStop, skipValue } from './skip-json';
import { endOfKey, firstWord, hashOf, limitHashes, MAX_DEPTH, mayRepeat, opensContainer, passContainer, passScalar } from './unique-keys';
import { ALL, NONE, wantedUnder } from '../variants/wanted-keys';

// The first bytes of values: a primitive's type times four, or the basic type.
const enum Head { Null = 0, ShortString = 1, Object = 2, Array = 3, True = 4, False = 8, Int8 = 12, Double = 28, Decimal4 = 32, Decimal8 = 36, String = 64 }

const MAX_KEYS: u32 = 1024;
const SLOTS: u32 = 4 * MAX_KEYS;
const MAX_MEMBERS: u32 = 1 << 16;
/** The most that a scalar or a copy writes past the limit. */
const SLACK: usize = 64;
const FIRST_ROOM: usize = 1 << 14;

@unmanaged
class Key {
  /** Its first eight bytes as a number that orders them. */
  prefix: u64;
  text: usize;
  size: u16;
  slot: u16;
}

/** For each slot of the hash table, one more than a key's number, or 0. Then the keys, the members, and the hashes of keys that are passed. */
let slots: usize = 0;
let keyCount: u32 = 0;
/** The members of all open containers, each as its key's number and, in the high word, its start. */
let memberCount: u32 = 0;
let out: usize = 0;
let limit: usize = 0;

export const VARIANT_TABLE_BYTES: u32 = 2 * SLOTS + 16 * MAX_KEYS + 8 * MAX_MEMBERS + 8 * MAX_KEYS;

export function useVariantTables(address: usize): void {
  slots = address;
  memory.fill(slots, 0, 2 * SLOTS);
  limitHashes(slots + VARIANT_TABLE_BYTES);
}

@inline
function keyOf(id: u32): Key {
  return changetype<Key>(slots + 2 * SLOTS + 16 * id);
}

@inline
function memberOf(index: u32): usize {
  return slots + 2 * SLOTS + 16 * MAX_KEYS + 8 * index;
}

@inline
function sizeFor(most: usize): usize {
  return (39 - clz(most | 1)) >> 3;
}

/** The key's number, or -1. */
@inline
function intern(text: usize, size: usize): i32 {
  const prefix = bswap<u64>(firstWord(text, size));
  let slot = <u32>(hashOf(text, size) >> 52);
  for (let taken = <u32>load<u16>(slots + 2 * slot); taken != 0; taken = load<u16>(slots + 2 * slot)) {
    const key = keyOf(taken - 1);
    if (key.prefix == prefix && key.size == size && (size <= 8 || sameBytes(key.text, text, size))) return taken - 1;
    slot = (slot + 1) & (SLOTS - 1);
  }
  if (keyCount == MAX_KEYS || size > 0xffff) return -1;
  for (let done: usize = 0; done < size; done += 16)
    if (<usize>ctz(i8x16.bitmask(i8x16.ge_u(v128.load(text + done), i8x16.splat(<i8>0xf0)))) < min<usize>(size - done, 16)) return -1;
  const key = keyOf(keyCount);
  key.prefix = prefix;
  key.text = text;
  key.size = <u16>size;
  key.slot = <u16>slot;
  store<u16>(slots + 2 * slot, ++keyCount);
  return keyCount - 1;
}

@inline
function comesAfter(a: Key, b: Key): bool {
  if (a.prefix != b.prefix) return a.prefix > b.prefix;
  const order = memory.compare(a.text, b.text, min(a.size, b.size));
  return order != 0 ? order > 0 : a.size > b.size;
}

/** Moves what has been written from `start` on, to make room before it. */
@inline
function insert(start: usize, size: usize): bool {
  if (out + size > limit) return false;
  for (let at = start + ((out - start + 15) & ~15); at > start; ) {
    at -= 16;
    v128.store(at + size, v128.load(at));
  }
  out += size;
  return true;
}

/** Writes no byte beyond the number's, since a value follows the last. */
@inline
function putUnsigned(at: usize, size: usize, value: usize): usize {
  store<u8>(at, value);
  for (let i: usize = 1; i < size; i++) store<u8>(at + i, value >> (8 * i));
  return at + size;
}

function writeString(start: usize): usize {
  let at = start + 1;
  let stop = nextStop(at);
  const isShort = stop - at < 64 && byteAt(stop) == QUOTE;
  const text = out + (isShort ? 1 : 5);
  let end = text;
  while (true) {
    if (end + (stop - at) > limit) return 0;
    copyBytes(end, at, stop - at);
    end += stop - at;
    if (byteAt(stop) == QUOTE) break;
    at = byteAt(stop) == BACKSLASH ? readEscape(stop, QUOTE) : 0;
    if (at == 0) return 0;
    end += writeUtf8(end, escaped);
    stop = nextStop(at);
  }
  const size = end - text;
  if (size < 64) {
    store<u8>(out, (size << 2) | Head.ShortString);
    if (!isShort) copyBytes(out + 1, text, size);
    out += 1 + size;
  } else {
    store<u8>(out, Head.String);
    store<u32>(out + 1, size);
    out = end;
  }
  return stop + 1;
}

function writeNumber(start: usize): usize {
  const isNegative = byteAt(start) == MINUS;
  const end = readDigits(start + usize(isNegative), POINT);
  if (end == 0) return 0;
  if ((byteAt(end) | LOWER) == 0x65) {
    store<u8>(out, Head.Double);
    out += 9;
    return readFloating(start, out - 8, POINT, 8);
  }
  const value = isNegative ? -(<i64>significand) : <i64>significand;
  if (fractionDigits == 0) {
    if (<i64>significand < 0) return 0;
    const bits = 65 - <u32>clz(value ^ (value >> 63));
    const width = u32(bits > 8) + u32(bits > 16) + u32(bits > 32);
    store<u8>(out, Head.Int8 + 4 * width);
    store<i64>(out + 1, value);
    out += 1 + (1 << width);
    return end;
  }
  if (fractionDigits > 18 || significand >= 1000000000000000000) return 0;
  const isSmall = fractionDigits <= 9 && significand < 1000000000;
  store<u16>(out, (isSmall ? Head.Decimal4 : Head.Decimal8) | (fractionDigits << 8));
  store<i64>(out + 2, value);
  out += isSmall ? 6 : 10;
  return end;
}

@inline
function writeScalar(at: usize): usize {
  if (out > limit) return 0;
  const byte = byteAt(at);
  if (byte == QUOTE) return writeString(at);
  if (byte <= 0x39) return writeNumber(at);
  const word = load<u32>(at);
  store<u8>(out++, word == NULL ? Head.Null : word == TRUE ? Head.True : Head.False);
  return word == NULL || word == TRUE ? at + 4 : word == FALS && byteAt(at + 4) == 0x65 ? at + 5 : 0;
}

/** Puts an object's next member among those from `mark` on, in order of key. */
@inline
function addField(mark: u32, id: i32, start: usize): bool {
  let member = memberOf(memberCount++);
  for (; member > memberOf(mark); member -= 8) {
    const before = load<i32>(member - 8);
    if (before == id) return false;
    if (!comesAfter(keyOf(before), keyOf(id))) break;
    store<u64>(member, load<u64>(member - 8));
  }
  store<u64>(member, <u64>id | ((<u64>start) << 32));
  return true;
}

function writeContainer(start: usize, wanted: usize, hashes: usize, depth: i32): usize {
  if (depth > MAX_DEPTH) return 0;
  const closer = byteAt(start) + 2;
  const isObject = closer == CLOSE_BRACE;
  const first = out;
  const mark = memberCount;
  let greatestId = 0;
  let at = skipWhitespace(start + 1);
  if (byteAt(at) != closer) {
    for (let next = hashes; ; at = skipWhitespace(at + 1)) {
      if (memberCount == MAX_MEMBERS) return 0;
      let inside = wanted;
      if (isObject) {
        const key = at + 1;
        const keyEnd = endOfKey(at);
        at = keyEnd == 0 ? 0 : skipColon(keyEnd + 1);
        if (at == 0) return 0;
        if (wanted != ALL) inside = wantedUnder(wanted, key, keyEnd - key);
        if (inside == NONE) {
          if (mayRepeat(hashes, next, key, keyEnd - key)) return 0;
          next += 8;
        } else {
          const id = intern(key, keyEnd - key);
          if (id < 0 || !addField(mark, id, out - first)) return 0;
          greatestId = max(greatestId, id);
        }
      } else store<u64>(memberOf(memberCount++), (<u64>(out - first)) << 32);
      if (!opensContainer(at)) at = inside == NONE ? passScalar(at) : writeScalar(at);
      else at = inside == NONE ? passContainer(at, next, depth + 1) : writeContainer(at, inside, next, depth + 1);
      if (at == 0) return 0;
      at = skipWhitespace(at);
      if (byteAt(at) == closer) break;
      if (byteAt(at) != COMMA) return 0;
    }
  }
  const count = memberCount - mark;
  const size = out - first;
  const countSize: usize = count > 0xff ? 4 : 1;
  const idSize = isObject ? sizeFor(greatestId) : 0;
  const offsetSize = sizeFor(size);
  if (!insert(first, 1 + countSize + count * idSize + (count + 1) * offsetSize)) return 0;
  const layout = isObject ? ((countSize & 4) << 2) | ((idSize - 1) << 2) : countSize & 4;
  store<u8>(first, ((layout | (offsetSize - 1)) << 2) | (isObject ? Head.Object : Head.Array));
  let ids = putUnsigned(first + 1, countSize, count);
  let offsets = ids + count * idSize;
  for (let member = memberOf(mark); member < memberOf(memberCount); member += 8) {
    if (isObject) ids = putUnsigned(ids, idSize, load<u32>(member));
    offsets = putUnsigned(offsets, offsetSize, load<u32>(member, 4));
  }
  putUnsigned(offsets, offsetSize, size);
  memberCount = mark;
  return at + 1;
}

function writeMetadata(start: usize): bool {
  let textSize: usize = 0;
  for (let id: u32 = 0; id < keyCount; id++) textSize += keyOf(id).size;
  const size = sizeFor(max(textSize, keyCount));
  const text = start + 1 + (keyCount + 2) * size;
  if (!insert(start, text + textSize - start)) return false;
  // The last key's copy runs over into the value.
  const overrun = v128.load(text + textSize);
  store<u8>(start, 1 | ((size - 1) << 6));
  let offsets = putUnsigned(putUnsigned(start + 1, size, keyCount), size, 0);
  for (let id: u32 = 0, end: usize = 0; id < keyCount; id++) {
    const key = keyOf(id);
    copyBytes(text + end, key.text, key.size);
    end += key.size;
    offsets = putUnsigned(offsets, size, end);
  }
  v128.store(text + textSize, overrun);
  return true;
}

/** Writes the JSON at `start` into the `room` bytes at `target`, and returns the address after the JSON. */
export function writeVariant(start: usize, wanted: usize, target: usize, room: usize): usize {
  for (let id: u32 = 0; id < keyCount; id++) store<u16>(slots + 2 * <usize>keyOf(id).slot, 0);
  keyCount = 0;
  memberCount = 0;
  out = target;
  limit = target + room - SLACK;
  const at = skipWhitespace(start);
  const end = opensContainer(at) ? writeContainer(at, wanted, memberOf(MAX_MEMBERS), 1) : writeScalar(at);
  return end != 0 && writeMetadata(target) ? end : 0;
}

/** Of what `writeVariant` last wrote. */
export function variantEnd(): usize {
  return out;
}

/** Enough for the variant of this much JSON. */
export function variantRoom(size: usize): usize {
  return 4 * size + 2 * SLACK;
}

export function appendVariant(sink: Sink, start: usize): usize {
  sink.reserveRow();
  let target = sink.reserveBytes(FIRST_ROOM);
  let end = writeVariant(start, sink.wanted, target, sink.byteCapacity - sink.lastOffset());
  if (end == 0) {
    end = skipValue(start, 0);
    if (end == 0) return 0;
    target = sink.reserveBytes(variantRoom(end - start));
    end = writeVariant(start, sink.wanted, target, variantRoom(end - start));
  }
  if (end != 0) sink.closeRow(sink.lastOffset() + <i32>(out - target));
  return end;
}
