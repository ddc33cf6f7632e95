import { PartwiseError } from '#planner/errors';
import type { bitwiseFunctions } from '#planner/functions/math/bitwise';
import { wrapInt32 } from '#planner/literals/long-math';
import { type Long, subtractLong, toLong } from '#planner/types/value';
import { boxed, inline, type KernelsOf } from '../../emit/kernel.js';
import { bitsOf } from '../checked.js';

const WORD = 2 ** 32;

const highWord = (n: Long) => (typeof n === 'number' ? Math.floor(n / WORD) : Number(n >> 32n));

function fromWords(high: number, low: number): Long {
  const n = high * WORD + (low >>> 0);
  return Number.isSafeInteger(n) ? n : toLong((BigInt(high) << 32n) + BigInt(low >>> 0));
}

const combining = (operator: '&' | '|' | '^') =>
  inline(([a, b], { type }, g) => {
    if (type.kind !== 'bigint') return `${a} ${operator} ${b}`;
    const words = [highWord, wrapInt32].map(
      (word) => `${g.constant(word)}(${a}) ${operator} ${g.constant(word)}(${b})`,
    );
    return `${g.constant(fromWords)}(${words.join(', ')})`;
  });

/** `wide` takes the two words of a bigint and a distance from 1 to 63. JavaScript's shifts count modulo 32. */
function shift(operator: string, wide: (high: number, low: number, by: number) => Long) {
  const shiftLong = (n: Long, by: number) => ((by & 63) === 0 ? n : wide(highWord(n), wrapInt32(n), by & 63));
  return inline(([n, by], { type }, g) =>
    type.kind === 'bigint' ? `${g.constant(shiftLong)}(${n}, ${by})` : `(${n} ${operator} ${by}) | 0`,
  );
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export const bitwiseKernels: KernelsOf<typeof bitwiseFunctions> = {
  '&': combining('&'),
  '|': combining('|'),
  '^': combining('^'),
  '~': inline(([n], { type }, g) => (type.kind === 'bigint' ? `${g.constant(subtractLong)}(-1, ${n})` : `~${n}`)),
  shiftleft: shift('<<', (high, low, by) =>
    by < 32 ? fromWords((high << by) | (low >>> -by), low << by) : fromWords(low << by, 0),
  ),
  shiftright: shift('>>', (high, low, by) =>
    by < 32 ? fromWords(high >> by, (low >>> by) | (high << -by)) : high >> by,
  ),
  shiftrightunsigned: shift('>>>', (high, low, by) =>
    by < 32 ? fromWords(high >>> by, (low >>> by) | (high << -by)) : high >>> by,
  ),
  bit_count: boxed(() => (n: Long) => countBits(highWord(n)) + countBits(wrapInt32(n))),
  bit_get: boxed(({ args: [{ type }] }) => {
    const width = type.kind === 'bigint' ? 64 : bitsOf(type);
    return (n: Long, position: number) => {
      if (position >= 0 && position < width) return ((position < 32 ? wrapInt32(n) : highWord(n)) >> position) & 1;
      const reason = `The position of a bit must be from 0 to ${width - 1}, not ${position}.`;
      throw new PartwiseError('INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE', reason);
    };
  }),
};
