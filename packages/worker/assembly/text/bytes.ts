export const TAB: i32 = 0x09;
export const LF: i32 = 0x0a;
export const CR: i32 = 0x0d;
export const SPACE: i32 = 0x20;
export const QUOTE: i32 = 0x22;
export const APOSTROPHE: i32 = 0x27;
export const PLUS: i32 = 0x2b;
export const COMMA: i32 = 0x2c;
export const MINUS: i32 = 0x2d;
export const POINT: i32 = 0x2e;
export const SLASH: i32 = 0x2f;
export const ZERO: i32 = 0x30;
export const COLON: i32 = 0x3a;
export const OPEN_BRACKET: i32 = 0x5b;
export const BACKSLASH: i32 = 0x5c;
export const CLOSE_BRACKET: i32 = 0x5d;
export const OPEN_BRACE: i32 = 0x7b;
export const CLOSE_BRACE: i32 = 0x7d;
/** Setting this bit turns a capital into a small letter, and a square bracket into a brace. */
export const LOWER: i32 = 0x20;

@inline
export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

/** The digit's value, or more than 9 for any other byte. */
@inline
export function digitAt(at: usize): u32 {
  return byteAt(at) - ZERO;
}

@inline
export function isLineEnd(byte: i32): bool {
  return byte == LF || byte == CR;
}

@inline
export function skipWhitespace(from: usize): usize {
  let at = from;
  let byte = byteAt(at);
  while (byte <= SPACE && (byte == SPACE || byte == TAB || isLineEnd(byte))) byte = byteAt(++at);
  return at;
}

@inline
export function matches(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

@inline
export function isDigit(bytes: v128): v128 {
  return i8x16.lt_s(i8x16.add(bytes, i8x16.splat(0x50)), i8x16.splat(-118));
}

/** One bit for each of 64 bytes that have been compared. */
@inline
export function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = <u32>(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  const high = <u32>(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16));
  return (<u64>low) | ((<u64>high) << 32);
}

@inline
export function bitsOfByte(a: v128, b: v128, c: v128, d: v128, byte: v128): u64 {
  return bitsOf(i8x16.eq(a, byte), i8x16.eq(b, byte), i8x16.eq(c, byte), i8x16.eq(d, byte));
}

@inline
export function sameBytes(a: usize, b: usize, length: usize): bool {
  let done: usize = 0;
  for (; done + 8 <= length; done += 8) if (load<u64>(a + done) != load<u64>(b + done)) return false;
  const rest = ((<u64>1) << (8 * <u64>(length - done))) - 1;
  return ((load<u64>(a + done) ^ load<u64>(b + done)) & rest) == 0;
}

/** A CRLF counts at its CR, so this looks at the byte before `start` too. */
export function countLineEnds(start: usize, end: usize): i32 {
  let count = 0;
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const ends = v128.or(matches(bytes, CR), v128.andnot(matches(bytes, LF), matches(v128.load(at - 1), CR)));
    count += popcnt(i8x16.bitmask(ends) & ((1 << <i32>min<usize>(end - at, 16)) - 1));
  }
  return count;
}
