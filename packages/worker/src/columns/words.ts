// Exact integers to and from the 32-bit words of a column. `row` counts values, not words.
import { type Long, toLong } from '#planner/types/value';

const WORD = 2 ** 32;

/** A high word in this range makes a safe integer with any low word. */
const isSmall = (high: number) => (high + 0x1fffff) >>> 0 < 0x3fffff;

export function readInt64(words: ArrayLike<number>, row: number): Long {
  const low = words[2 * row] >>> 0;
  const high = words[2 * row + 1];
  return isSmall(high) ? high * WORD + low : toLong((BigInt(high) << 32n) + BigInt(low));
}

export function writeInt64(words: { [index: number]: number }, row: number, value: Long): void {
  if (typeof value === 'number') {
    words[2 * row] = value;
    words[2 * row + 1] = Math.floor(value / WORD);
  } else {
    words[2 * row] = Number(BigInt.asIntN(32, value));
    words[2 * row + 1] = Number(BigInt.asIntN(32, value >> 32n));
  }
}

export function readInt128(words: ArrayLike<number>, row: number): Long {
  const at = 4 * row;
  const sign = words[at + 1] >> 31;
  if (words[at + 2] === sign && words[at + 3] === sign) return readInt64(words, 2 * row);
  return (BigInt(readInt64(words, 2 * row + 1)) << 64n) + BigInt.asUintN(64, BigInt(readInt64(words, 2 * row)));
}

export const readWords = (words: ArrayLike<number>, width: number, row: number): Long =>
  width === 2 ? readInt64(words, row) : readInt128(words, row);

/** Copies integers of `from` words into integers of `to` words, until the target is full. */
export function resizeIntegers(source: Int32Array, from: number, signed: boolean, target: Int32Array, to: number) {
  for (let read = 0, write = 0; write < target.length; read += from, write += to) {
    const fill = signed ? source[read + from - 1] >> 31 : 0;
    for (let word = 0; word < to; word++) target[write + word] = word < from ? source[read + word] : fill;
  }
  return target;
}

export function writeInt128(words: { [index: number]: number }, row: number, value: Long): void {
  writeInt64(words, 2 * row, value);
  writeInt64(words, 2 * row + 1, typeof value === 'number' ? (value < 0 ? -1 : 0) : value >> 64n);
}
