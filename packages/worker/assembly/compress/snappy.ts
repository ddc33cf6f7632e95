// Snappy's raw format: the expanded size, then literals and copies of earlier output.
import { BLOCK_BYTES, beginMatching, copyLiterals, findMatches, MATCH_BYTES, MATCHES, Match } from './matches';

/** A literal of up to this size has its size in its tag. */
const SHORT_LITERAL: usize = 60;
const LONGEST_COPY: u32 = 64;

@inline
function writeLiteral(out: usize, from: usize, size: usize): usize {
  if (size <= SHORT_LITERAL) {
    store<u8>(out, (size - 1) << 2);
    // An empty literal is written too, and not kept: that is cheaper than a branch which cannot be predicted.
    return copyLiterals(out + <usize>(size != 0), from, size);
  }
  const sizeBytes = <usize>(39 - clz<u32>(<u32>size - 1)) >> 3;
  store<u8>(out, (SHORT_LITERAL - 1 + sizeBytes) << 2);
  store<u32>(out, size - 1, 1);
  return copyLiterals(out + 1 + sizeBytes, from, size);
}

@inline
function writeCopy(out: usize, length: u32, distance: u32): usize {
  const isShort = <bool>(<u32>(length - 4 < 8) & <u32>(distance < 2048));
  const short = 1 | ((length - 4) << 2) | ((distance >> 8) << 5);
  store<u32>(out, select<u32>(short, 2 | ((length - 1) << 2), isShort) | (distance << 8));
  return out + 3 - <usize>isShort;
}

export function compressSnappy(input: usize, size: usize, out: usize, space: usize): usize {
  let rest = size;
  for (; rest >= 128; rest >>= 7) store<u8>(out++, rest | 128);
  store<u8>(out++, rest);
  beginMatching(size, 5, 5, space);
  const end = input + size;
  let anchor = input;
  for (let block = input; block < end; block += BLOCK_BYTES) {
    const last = findMatches(input, block, min(block + BLOCK_BYTES, end), space);
    for (let list = space + MATCHES; list < last; list += MATCH_BYTES) {
      const match = changetype<Match>(list);
      let length = match.length;
      out = writeLiteral(out, anchor, match.start - anchor);
      anchor = match.start + length;
      for (; length > LONGEST_COPY; length -= LONGEST_COPY) out = writeCopy(out, LONGEST_COPY, match.distance);
      out = writeCopy(out, length, match.distance);
    }
  }
  return writeLiteral(out, anchor, end - anchor);
}
