// Passes the parts of a variant's JSON that nobody reads. Unlike skip-json.ts, it declines an object that may repeat a key.
import { byteAt, CLOSE_BRACE, COMMA, digitAt, LOWER, OPEN_BRACE, QUOTE, skipWhitespace } from './bytes';
import { skipColon } from './json-text';
import { nextStop, skipNumber, skipString, skipWord } from './skip-json';

export const MAX_DEPTH: i32 = 64;
const GOLDEN: u64 = 0x9e3779b97f4a7c15;

/** Of the stack that holds the hashes of the open objects' keys. */
let hashesEnd: usize = 0;

export function limitHashes(end: usize): void {
  hashesEnd = end;
}

/** The closing quote of a key without escapes, or 0. */
@inline
export function endOfKey(at: usize): usize {
  const end = byteAt(at) == QUOTE ? nextStop(at + 1) : at;
  return byteAt(end) == QUOTE ? end : 0;
}

@inline
export function firstWord(text: usize, size: usize): u64 {
  return size < 8 ? load<u64>(text) & (((<u64>1) << (8 * <u64>size)) - 1) : load<u64>(text);
}

@inline
export function hashOf(text: usize, size: usize): u64 {
  let hash = firstWord(text, size) + size;
  for (let done: usize = 8; done < size; done += 8) hash = rotl<u64>(hash * GOLDEN, 32) + firstWord(text + done, size - done);
  return hash * GOLDEN;
}

/** Puts a key's hash at `next`, and says whether it is among those from `first` on, or there is no room. */
@inline
export function mayRepeat(first: usize, next: usize, text: usize, size: usize): bool {
  if (next == hashesEnd) return true;
  const hash = hashOf(text, size);
  store<u64>(next, hash);
  let at = first;
  while (load<u64>(at) != hash) at += 8;
  return at != next;
}

@inline
export function opensContainer(at: usize): bool {
  return (byteAt(at) | LOWER) == OPEN_BRACE;
}

@inline
export function passScalar(at: usize): usize {
  return byteAt(at) == QUOTE ? skipString(at) : digitAt(at) <= 9 ? skipNumber(at) : skipWord(at);
}

/** `hashes` is the top of the stack. */
export function passContainer(start: usize, hashes: usize, depth: i32): usize {
  if (depth > MAX_DEPTH) return 0;
  const closer = byteAt(start) + 2;
  let at = skipWhitespace(start + 1);
  if (byteAt(at) == closer) return at + 1;
  for (let next = hashes; ; at = skipWhitespace(at + 1)) {
    if (closer == CLOSE_BRACE) {
      const keyEnd = endOfKey(at);
      if (keyEnd == 0 || mayRepeat(hashes, next, at + 1, keyEnd - at - 1)) return 0;
      next += 8;
      at = skipColon(keyEnd + 1);
      if (at == 0) return 0;
    }
    at = opensContainer(at) ? passContainer(at, next, depth + 1) : passScalar(at);
    if (at == 0) return 0;
    if (byteAt(at) == COMMA) continue;
    at = skipWhitespace(at);
    if (byteAt(at) != COMMA) break;
  }
  return byteAt(at) == closer ? at + 1 : 0;
}
