// Tables whose keys are hard to compare and to hash, of any size and skew, from a few numbers that fast-check can shrink.
import fc from 'fast-check';

const DOUBLES = [null, Number.NaN, 0, -0, Infinity, -Infinity, -1.5, Number.MIN_VALUE];
const STRINGS = [null, '', '\0', '\0\0', '\x01', 'a', 'a\0', 'é', '\uffff', '😀', 'a'.repeat(300)];
const LONGS = [null, 0n, -1n, 2n ** 32n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n, 2n ** 53n + 1n];

const startingWith = (special, further) => (n) => (n < special.length ? special[n] : further(n));
const double = startingWith(DOUBLES, (n) => (n % 2 ? n : -n) / 4);
const string = startingWith(STRINGS, (n) => `key ${n}`);

/** For each type, its n-th key. The awkward ones come first. */
export const KEYS = {
  int: startingWith([null, 0, -1, 2 ** 31 - 1, -(2 ** 31)], (n) => n),
  bigint: startingWith(LONGS, (n) => BigInt(n) * 3_000_000_007n),
  boolean: (n) => [null, false, true][n % 3],
  double,
  string,
  'array<double>': startingWith([null, [], [null], [0], [-0], [Number.NaN], [0, null]], (n) => [
    double(n >> 2),
    double(n & 3),
  ]),
  'struct<a:string,b:double>': (n) => (n === 0 ? null : { a: string(n >> 2), b: double(n & 3) }),
};

export const schemaOf = (type) => `id int, k ${type}, o int, v int, s string`;

/** `rows` and `keys` are the arbitraries for the numbers of each. */
export const shapes = (rows, keys) =>
  fc.record({ rows, keys, skew: fc.constantFrom(0, 0, 0.6), nulls: fc.constantFrom(0, 0.2, 0.9), seed: fc.nat() });

/** A share `skew` of the rows have one key. `o` is a sort key with ties, and `v` and `s` are values. */
export function tableOf(type, { rows, keys, skew, nulls, seed }) {
  let state = seed;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (bound) => Math.floor(random() * bound);
  const orNull = (value, share) => (random() < share ? null : value);
  return Array.from({ length: rows }, (_, id) => ({
    id,
    k: KEYS[type](random() < skew ? 2 : below(keys)),
    o: orNull(below(1 + rows / 3), nulls / 8),
    v: orNull(below(200) - 100, nulls),
    s: orNull(`text ${below(50)}`, nulls),
  }));
}
