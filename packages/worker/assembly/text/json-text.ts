// JSON's strings. The text is followed by a zero byte at the latest.
import { BACKSLASH, byteAt, COLON, digitAt, LOWER, matches, skipWhitespace, SLASH, SPACE } from './bytes';
import { Sink } from './sink';

/** The first closing quote, backslash or control character from `from` on. */
@inline
export function endOfPlainText(from: usize, quote: i32): usize {
  let at = from - 16;
  let stops = 0;
  do {
    at += 16;
    const bytes = v128.load(at);
    const controls = i8x16.eq(bytes, i8x16.min_u(bytes, i8x16.splat(<i8>(SPACE - 1))));
    stops = i8x16.bitmask(v128.or(controls, v128.or(matches(bytes, quote), matches(bytes, BACKSLASH))));
  } while (stops == 0);
  return at + ctz(stops);
}

/** Negative unless there are four hexadecimal digits. */
function hexAt(at: usize): i32 {
  let value = 0;
  for (let i: usize = 0; i < 4; i++) {
    const letter = <u32>((byteAt(at + i) | LOWER) - 0x61);
    if (digitAt(at + i) > 9 && letter > 5) return -1;
    value = 16 * value + <i32>(letter <= 5 ? letter + 10 : digitAt(at + i));
  }
  return value;
}

/** The code point of the escape that `readEscape` last took. */
export let escaped: i32 = 0;

export function readEscape(at: usize, quote: i32): usize {
  const letter = byteAt(at + 1);
  if (letter == 0x75) {
    escaped = hexAt(at + 2);
    if (escaped >> 11 != 0x1b) return escaped < 0 ? 0 : at + 6;
    const low = load<u16>(at, 6) == 0x755c ? hexAt(at + 8) : -1;
    if (escaped >= 0xdc00 || low >> 10 != 0x37) return 0;
    escaped = 0x10000 + ((escaped & 0x3ff) << 10) + (low & 0x3ff);
    return at + 12;
  }
  if (letter == quote || letter == BACKSLASH || letter == SLASH) escaped = letter;
  else if (letter == 0x6e) escaped = 0x0a;
  else if (letter == 0x74) escaped = 0x09;
  else if (letter == 0x72) escaped = 0x0d;
  else if (letter == 0x62) escaped = 0x08;
  else if (letter == 0x66) escaped = 0x0c;
  else return 0;
  return at + 2;
}

/** Returns the number of bytes. */
export function writeUtf8(target: usize, point: i32): usize {
  if (point < 0x80) {
    store<u8>(target, point);
    return 1;
  }
  const size: usize = point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  for (let i = size - 1; i > 0; i--) {
    store<u8>(target + i, 0x80 | (point & 0x3f));
    point >>= 6;
  }
  store<u8>(target, (0xf00 >> <i32>size) | point);
  return size;
}

/** Copies 16 bytes at a time, and so up to 15 too many. */
@inline
export function copyBytes(target: usize, source: usize, size: usize): void {
  for (let done: usize = 0; done < size; done += 16) v128.store(target + done, v128.load(source + done));
}

/** Appends the string whose opening quote is at `start`. */
export function appendJsonString(sink: Sink, start: usize): usize {
  const quote = byteAt(start);
  let at = start + 1;
  let size: usize = 0;
  while (true) {
    const stop = endOfPlainText(at, quote);
    const text = sink.reserveBytes(size + (stop - at) + 4);
    copyBytes(text + size, at, stop - at);
    size += stop - at;
    if (byteAt(stop) == quote) {
      sink.closeRow(sink.lastOffset() + <i32>size);
      return stop + 1;
    }
    at = byteAt(stop) == BACKSLASH ? readEscape(stop, quote) : 0;
    if (at == 0) return 0;
    size += writeUtf8(text + size, escaped);
  }
}

/** From the end of a key to the start of its value. */
@inline
export function skipColon(from: usize): usize {
  const at = skipWhitespace(from);
  return byteAt(at) == COLON ? skipWhitespace(at + 1) : 0;
}
