// Gives a chunk's values 16-bit codes, and builds its dictionary page as it goes.
import { writeString } from './values';

/** Laid out by formats/parquet/output/dictionary.ts. */
@unmanaged
class Dictionary {
  count: u32;
  /** Of the page, in bytes. */
  size: u32;
  maxCount: u32;
  maxSize: u32;
  /** Open addressing: each slot is 0, or 15 bits of the hash above the code plus 1. */
  slots: usize;
  slotMask: u32;
  page: usize;
  /** For strings, where each entry is in the page. */
  places: usize;
}

const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
const CODE_MASK: u32 = (1 << 17) - 1;

@inline
function mix(word: u64): u64 {
  const product = word * MULTIPLIER;
  return product ^ (product >> 32);
}

@inline
function encodeWords<T>(dictionary: Dictionary, values: usize, count: i32, codes: usize): bool {
  const slots = dictionary.slots;
  const mask = dictionary.slotMask;
  const page = dictionary.page;
  for (const end = codes + 2 * <usize>count; codes < end; codes += 2, values += sizeof<T>()) {
    const value = load<T>(values);
    let slot = <u32>((mix(<u64>value) * MULTIPLIER) >> 40) & mask;
    let entry: u32;
    while ((entry = load<u32>(slots + 4 * slot)) != 0 && load<T>(page + (entry - 1) * sizeof<T>()) != value)
      slot = (slot + 1) & mask;
    if (entry == 0) {
      if (dictionary.count == dictionary.maxCount) return false;
      store<T>(page + dictionary.size, value);
      dictionary.size += sizeof<T>();
      store<u32>(slots + 4 * slot, (entry = ++dictionary.count));
    }
    store<u16>(codes, entry - 1);
  }
  return true;
}

/** For values of 4 or 8 bytes. Like `encodeStrings`, it returns false once the dictionary is full. */
export function encodeNumbers(dictionary: Dictionary, values: usize, count: i32, width: i32, codes: usize): bool {
  return width == 4 ? encodeWords<u32>(dictionary, values, count, codes) : encodeWords<u64>(dictionary, values, count, codes);
}

@inline
function hashString(at: usize, length: u32): u32 {
  let hash = <u64>length;
  for (; length > 8; length -= 8, at += 8) hash = mix(hash ^ load<u64>(at));
  const last = select<u64>(load<u64>(at) << (64 - 8 * length), 0, length != 0);
  return <u32>((mix(mix(hash) ^ last) * MULTIPLIER) >> 32);
}

/** Whether the entry, which starts with its length, is the string. */
@inline
function isEntry(entry: usize, start: usize, length: u32): bool {
  if (load<u32>(entry) != length) return false;
  let done: u32 = 0;
  let same: u32;
  do {
    same = ctz<u32>(~i8x16.bitmask(i8x16.eq(v128.load(entry + done, 4), v128.load(start + done))));
    done += same;
  } while (done < length && same == 16);
  return done >= length;
}

export function encodeStrings(dictionary: Dictionary, rows: usize, count: i32, offsets: usize, bytes: usize, codes: usize): bool {
  const slots = dictionary.slots;
  const mask = dictionary.slotMask;
  const places = dictionary.places;
  for (const end = rows + 4 * <usize>count; rows < end; rows += 4, codes += 2) {
    const at = offsets + 4 * load<u32>(rows);
    const start = bytes + load<u32>(at);
    const length = load<u32>(at + 4) - load<u32>(at);
    const hash = hashString(start, length);
    let slot = hash & mask;
    let entry: u32;
    while ((entry = load<u32>(slots + 4 * slot)) != 0) {
      if ((entry ^ hash) <= CODE_MASK && isEntry(load<usize>(places + 4 * ((entry & CODE_MASK) - 1)), start, length)) break;
      slot = (slot + 1) & mask;
    }
    if (entry == 0) {
      if (dictionary.count == dictionary.maxCount || dictionary.size + 4 + length > dictionary.maxSize) return false;
      const place = dictionary.page + dictionary.size;
      store<usize>(places + 4 * dictionary.count, place);
      dictionary.size += <u32>(writeString(place, start, length) - place);
      store<u32>(slots + 4 * slot, (entry = (hash & ~CODE_MASK) | ++dictionary.count));
    }
    store<u16>(codes, entry - 1);
  }
  return true;
}

/** Drops the rows whose code came before, and returns how many are left. `seen` has a zero byte for each code. */
export function keepFirstOfEachCode(rows: usize, count: i32, codes: usize, seen: usize): i32 {
  let kept: usize = 0;
  for (let i: usize = 0; i < <usize>count; i++) {
    const flag = seen + load<u16>(codes + 2 * i);
    store<u32>(rows + 4 * kept, load<u32>(rows + 4 * i));
    kept += load<u8>(flag) ^ 1;
    store<u8>(flag, 1);
  }
  return <i32>kept;
}
