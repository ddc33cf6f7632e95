// Passes the values that a query does not use. They are checked all the same, since a fault in one spoils its record.
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  digitAt,
  isDigit,
  LOWER,
  matches,
  MINUS,
  OPEN_BRACE,
  PLUS,
  POINT,
  QUOTE,
  skipWhitespace,
  SPACE,
  ZERO,
} from './bytes';
import { readEscape, skipColon } from './json-text';
import { FALS, NULL, TRUE } from './scalars';

/** As `MAX_JSON_DEPTH` in formats/text/limits.ts. */
const MAX_DEPTH: i32 = 100;

/** The first quote, backslash or control character from `from` on. */
@inline
export function nextStop(from: usize): usize {
  let at = from - 16;
  let stops = 0;
  do {
    at += 16;
    const bytes = v128.load(at);
    // This moves the quote next to the control characters, and all of them to the bottom of the signed range.
    const low = i8x16.lt_s(v128.xor(bytes, i8x16.splat(<i8>0x82)), i8x16.splat(<i8>0xa1));
    stops = i8x16.bitmask(v128.or(low, matches(bytes, BACKSLASH)));
  } while (stops == 0);
  return at + ctz(stops);
}

function skipEscapedString(stop: usize): usize {
  let at = stop;
  while (byteAt(at) == BACKSLASH) {
    at = readEscape(at, QUOTE);
    if (at == 0) return 0;
    at = nextStop(at);
  }
  return byteAt(at) == QUOTE ? at + 1 : 0;
}

@inline
export function skipString(start: usize): usize {
  const stop = nextStop(start + 1);
  return byteAt(stop) == QUOTE ? stop + 1 : skipEscapedString(stop);
}

@inline
function skipDigits(first: usize): usize {
  let at = first;
  while (digitAt(at) <= 9) at++;
  return at > first ? at : 0;
}

/** Any value but a string, an array or an object. */
export function skipWord(start: usize): usize {
  const word = load<u32>(start);
  if (word == NULL || word == TRUE) return start + 4;
  if (word == FALS) return byteAt(start + 4) == 0x65 ? start + 5 : 0;
  const first = start + usize(byteAt(start) == MINUS);
  let at = byteAt(first) == ZERO ? first + 1 : skipDigits(first);
  if (at != 0 && byteAt(at) == POINT) at = skipDigits(at + 1);
  if (at == 0 || (byteAt(at) | LOWER) != 0x65) return at;
  return skipDigits(at + (byteAt(at + 1) == MINUS || byteAt(at + 1) == PLUS ? 2 : 1));
}

/** The usual number starts with a digit, has no exponent and fits 16 bytes, so that one mask shows both its parts. */
@inline
export function skipNumber(start: usize): usize {
  const bytes = v128.load(start);
  const others = ~i8x16.bitmask(isDigit(bytes));
  const point = i8x16.bitmask(matches(bytes, POINT)) & others & -others & ~(others >> 1);
  const end = start + ctz(others ^ point);
  const isPadded = i32(byteAt(start) == ZERO) & ~(others >> 1);
  return (isPadded | i32(end >= start + 16) | i32((byteAt(end) | LOWER) == 0x65)) != 0 ? skipWord(start) : end;
}

/**
 * One loop with no calls on its usual path, so that the vector constants stay in registers. Blanks are looked for only
 * where the expected byte is not found. What nests deeper than the 64 bits of its stack is left to the general code.
 */
export function skipValue(start: usize, depth: i32): usize {
  const maxLevel = min(MAX_DEPTH - depth, 64);
  let level = 0;
  /** A bit for each open container, the innermost lowest, that is set for an object. */
  let objects: u64 = 0;
  let at = start;
  while (true) {
    if (objects & 1) {
      if (byteAt(at) != QUOTE) {
        at = skipWhitespace(at);
        if (byteAt(at) != QUOTE) return 0;
      }
      at = skipString(at);
      if (at == 0) return 0;
      at = byteAt(at) == COLON ? at + 1 : skipColon(at);
      if (at == 0) return 0;
    }
    let byte = byteAt(at);
    if (byte <= SPACE) byte = byteAt((at = skipWhitespace(at)));
    if (<u32>(byte - ZERO) <= 9) at = skipNumber(at);
    else if (byte == QUOTE) at = skipString(at);
    else if ((byte | LOWER) != OPEN_BRACE) at = skipWord(at);
    else {
      if (level >= maxLevel) return 0;
      at = skipWhitespace(at + 1);
      if (byteAt(at) != byte + 2) {
        objects = (objects << 1) | u64(byte == OPEN_BRACE);
        level++;
        continue;
      }
      at++;
    }
    if (at == 0 || level == 0) return at;
    while ((byte = byteAt(at++)) != COMMA) {
      if (byte == (objects & 1 ? CLOSE_BRACE : CLOSE_BRACKET)) {
        if (--level == 0) return at;
        objects >>= 1;
      } else if (skipWhitespace(at - 1) < at) return 0;
    }
  }
}
