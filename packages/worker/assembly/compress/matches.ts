// Finds the repeats that all three codecs are made of: greedily, with one candidate for each hash, at most 64 KB back.

export const BLOCK_BYTES: usize = 1 << 17;
const MAX_HASH_BITS: u32 = 14;

/** The scratch space starts with the hash table, then has a block's matches, and the rest is the codec's. */
export const MATCHES: usize = 2 << MAX_HASH_BITS;
export const CODEC_SPACE: usize = MATCHES + 3 * BLOCK_BYTES;

@unmanaged
export class Match {
  start: usize;
  length: u32;
  distance: u32;
}
export const MATCH_BYTES: usize = 12;

/** LZ4 demands that no match starts in a block's last 12 bytes, or covers its last 5. */
const UNSEARCHED_TAIL: usize = 12;
const LITERAL_TAIL: usize = 5;
const MULTIPLIER: u64 = ((<u64>0xcf1bbcdc) << 32) | 0xb7a56463;

let hashShift: u64 = 0;
let hashMultiplier: u64 = 0;
let patience: usize = 0;

/**
 * The more bytes are hashed, the fewer and longer the matches. The search takes larger steps after every
 * `2 ** patienceLog` bytes without one. A small input clears and uses a small table.
 */
export function beginMatching(size: usize, hashedBytes: u32, patienceLog: usize, space: usize): void {
  const bits = min<u32>(32 - clz<u32>(<u32>size | 255), MAX_HASH_BITS);
  memory.fill(space, 0, 2 << bits);
  patience = patienceLog;
  hashShift = 64 - bits;
  hashMultiplier = MULTIPLIER << (64 - 8 * hashedBytes);
}

/** Lists the matches in the block `start .. end` of the input that begins at `input`, and returns the list's end. */
export function findMatches(input: usize, start: usize, end: usize, space: usize): usize {
  const shift = hashShift;
  const multiplier = hashMultiplier;
  const limit = end - LITERAL_TAIL;
  let list = space + MATCHES;
  let anchor = start;
  let at = start;
  while (at + UNSEARCHED_TAIL < end) {
    const word = load<u64>(at);
    const slot = space + (<usize>((word * multiplier) >> shift) << 1);
    const distance = (at - input - load<u16>(slot)) & 0xffff;
    store<u16>(slot, at - input);
    if (load<u32>(at - distance) != <u32>word || distance == 0) {
      at += 1 + ((at - anchor) >> patience);
      continue;
    }
    const sameBefore = <usize>(clz(load<u64>(at - 8) ^ load<u64>(at - distance - 8)) >> 3);
    const first = at - min(sameBefore, min(at - anchor, at - distance - input));
    let same: u32;
    do {
      same = ctz<u32>(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - distance))));
      at += same;
    } while (same == 16 && at < limit);
    anchor = at = min(at, limit);
    const match = changetype<Match>(list);
    match.start = first;
    match.length = <u32>(at - first);
    match.distance = <u32>distance;
    list += MATCH_BYTES;
    store<u16>(space + (<usize>((load<u64>(at - 2) * multiplier) >> shift) << 1), at - 2 - input);
  }
  return list;
}

/** Returns the end of the copy, past which it may write 16 bytes. */
@inline
export function copyLiterals(out: usize, from: usize, size: usize): usize {
  v128.store(out, v128.load(from));
  if (size > 256) memory.copy(out, from, size);
  else for (let done: usize = 16; done < size; done += 16) v128.store(out + done, v128.load(from + done));
  return out + size;
}
