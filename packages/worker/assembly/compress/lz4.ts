// LZ4's block format: each token has the lengths of some literals and of the match after them.
import { BLOCK_BYTES, beginMatching, copyLiterals, findMatches, MATCH_BYTES, MATCHES, Match } from './matches';

const MIN_MATCH: usize = 4;
/** A length of this much in a token goes on in further bytes. */
const CONTINUED: usize = 15;

@inline
function continueLength(out: usize, length: usize): usize {
  if (length < CONTINUED) return out;
  for (length -= CONTINUED; length >= 255; length -= 255) store<u8>(out++, 255);
  store<u8>(out, length);
  return out + 1;
}

@inline
function writeLiterals(out: usize, from: usize, size: usize, matchLength: usize): usize {
  store<u8>(out, (min(size, CONTINUED) << 4) | min(matchLength, CONTINUED));
  return copyLiterals(continueLength(out + 1, size), from, size);
}

export function compressLz4(input: usize, size: usize, out: usize, space: usize): usize {
  beginMatching(size, 5, 5, space);
  const end = input + size;
  let anchor = input;
  for (let block = input; block < end; block += BLOCK_BYTES) {
    const last = findMatches(input, block, min(block + BLOCK_BYTES, end), space);
    for (let list = space + MATCHES; list < last; list += MATCH_BYTES) {
      const match = changetype<Match>(list);
      out = writeLiterals(out, anchor, match.start - anchor, match.length - MIN_MATCH);
      store<u16>(out, match.distance);
      out = continueLength(out + 2, match.length - MIN_MATCH);
      anchor = match.start + match.length;
    }
  }
  return writeLiterals(out, anchor, end - anchor, 0);
}
