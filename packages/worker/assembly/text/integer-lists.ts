// Arrays of short unsigned integers, the commonest nested cell. Bit masks check 64 bytes of one at a time, and its
// numbers are then converted four at a time, so that nothing waits for the length of the number before.
import { bitsOf, bitsOfByte, byteAt, CLOSE_BRACKET, COMMA, isDigit, SPACE, ZERO } from './bytes';
import { Kind, Sink } from './sink';

/** The numbers that 64 bytes can hold, and the three that may be stored past them. */
const MAX_STORED: i32 = 36;

@inline
export function takesShortIntegers(sink: Sink): bool {
  return sink.kind == Kind.Integer && sink.width >= 4;
}

/** Each half of `text` ends in up to eight digits. Gives the value of each four of them. */
@inline
function foursOf(text: v128): v128 {
  const values = v128.xor(text, i8x16.splat(<i8>ZERO));
  // A comma, a space or a bracket comes before the first digit, and nothing before that counts.
  let others = i8x16.gt_s(values, i8x16.splat(9));
  others = v128.or(others, i64x2.shr_u(others, 8));
  others = v128.or(others, i64x2.shr_u(others, 16));
  others = v128.or(others, i64x2.shr_u(others, 32));
  const pairs = i16x8.shr_u(i16x8.mul(v128.andnot(values, others), i16x8.splat(2561)), 8);
  return i32x4.dot_i16x8_s(pairs, i32x4.splat(0x10064));
}

/**
 * Takes elements from `start` on. Returns the address of the closing bracket, or else of what follows the last comma
 * that it took.
 */
@inline
export function appendShortIntegers(sink: Sink, start: usize): usize {
  let at = start;
  while (true) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const digits = bitsOf(isDigit(a), isDigit(b), isDigit(c), isDigit(d));
    const commas = bitsOfByte(a, b, c, d, i8x16.splat(<i8>COMMA));
    let others = ~(digits | commas);
    if (byteAt(at + <usize>ctz(others)) == SPACE) {
      others &= ~(bitsOfByte(a, b, c, d, i8x16.splat(<i8>SPACE)) & ((commas << 1) | 1));
    }
    const stop = others & (0 - others);
    const isLast = byteAt(at + <usize>ctz(others)) == CLOSE_BRACKET && stop != 0;
    let ends = (commas & (stop - 1)) | (isLast ? stop : 0);

    const leadingZeros = bitsOfByte(a, b, c, d, i8x16.splat(<i8>ZERO)) & ~(digits << 1) & (digits >> 1);
    let long = digits & (digits >> 1);
    long &= long >> 2;
    long &= (long >> 4) & (digits >> 8);
    if (ends == 0 || ((ends & ~(digits << 1)) | ((leadingZeros | long) & (stop - 1))) != 0) return at;

    sink.reserveRows(MAX_STORED);
    let target = sink.slot();
    sink.length += <i32>popcnt(ends);
    const next = at + 64 - <usize>clz(ends);
    const before = at - 8;
    const isWide = sink.width == 8;
    do {
      let low = v128.load64_zero(before + <usize>ctz(ends));
      ends &= ends - 1;
      low = v128.load64_lane(before + <usize>ctz(ends), low, 1);
      ends &= ends - 1;
      let high = v128.load64_zero(before + <usize>ctz(ends));
      ends &= ends - 1;
      high = v128.load64_lane(before + <usize>ctz(ends), high, 1);
      ends &= ends - 1;
      const numbers = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(foursOf(low), foursOf(high)), i32x4.splat(0x12710));
      v128.store(target, isWide ? i64x2.extend_low_i32x4_u(numbers) : numbers);
      if (isWide) v128.store(target, i64x2.extend_high_i32x4_u(numbers), 16);
      target += isWide ? 32 : 16;
    } while (ends != 0);
    if (isLast) return next - 1;
    at = next;
  }
}
