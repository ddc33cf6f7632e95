// A lane loop handles eight values at a time: two or four vectors of numbers, or one byte of booleans.
import { PartwiseError } from '#planner/errors';
import type { DataType } from '#planner/types/data-type';
import { type Code, int, op, shuffleWords, vector } from '../../wasm/assembler.js';
import { GIVE_UP } from './frame.js';

export type Shape = 'i32x4' | 'i64x2' | 'f32x4' | 'f64x2';

/** Bit i of `valid` is set when lane i is not NULL. A NULL lane holds anything. */
export interface Numbers {
  readonly shape: Shape;
  readonly vectors: readonly Code[];
  readonly valid: Code;
}

export interface Booleans {
  readonly shape: 'bits';
  readonly bits: Code;
  readonly valid: Code;
}

export type Lanes = Numbers | Booleans;

const SHAPES: Partial<Record<DataType['kind'], Lanes['shape']>> = {
  boolean: 'bits',
  tinyint: 'i32x4',
  smallint: 'i32x4',
  int: 'i32x4',
  date: 'i32x4',
  bigint: 'i64x2',
  timestamp: 'i64x2',
  timestamp_ntz: 'i64x2',
  float: 'f32x4',
  double: 'f64x2',
  decimal: 'f64x2',
};

export const hasShape = (type: DataType) => type.kind in SHAPES;

export function shapeOf(type: DataType): Lanes['shape'] {
  return SHAPES[type.kind] ?? giveUp();
}

export function giveUp(): never {
  throw GIVE_UP;
}

/** Undefined if the attempt gives up. */
export function unlessGivenUp<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    // The JavaScript loop can do without the arena.
    if (error === GIVE_UP || (error instanceof PartwiseError && error.code === 'UNABLE_TO_ACQUIRE_MEMORY'))
      return undefined;
    throw error;
  }
}

export const asNumbers = (lanes: Lanes): Numbers => (lanes.shape === 'bits' ? giveUp() : lanes);
export const asBooleans = (lanes: Lanes): Booleans => (lanes.shape === 'bits' ? lanes : giveUp());

export const isWide = (shape: Shape) => shape === 'i64x2' || shape === 'f64x2';
export const isInteger = (shape: Shape) => shape === 'i32x4' || shape === 'i64x2';

export const ALL = int(0xff);
export const NONE = int(0);

export const and = (a: Code, b: Code) =>
  a === ALL || b === NONE ? b : b === ALL || a === NONE ? a : op('i32.and', a, b);
export const or = (a: Code, b: Code) =>
  a === NONE || b === ALL ? b : b === NONE || a === ALL ? a : op('i32.or', a, b);
export const not = (a: Code) => (a === ALL ? NONE : a === NONE ? ALL : op('i32.xor', a, ALL));

export const zip = (a: readonly Code[], b: readonly Code[], combine: (x: Code, y: Code) => Code) =>
  a.map((x, i) => combine(x, b[i]));

/** The low (0) or high (1) words of four vectors of 64-bit lanes, as two vectors. */
export const wordsOf = (wide: readonly Code[], half: 0 | 1) =>
  [0, 2].map((i) => shuffleWords(wide[i], wide[i + 1], [half, 2 + half, 4 + half, 6 + half]));

/** The eight lanes' sign bits, which for the result of a comparison are its answers. */
export function signBits(vectors: readonly Code[]): Code {
  const [low, high] = vectors.length === 4 ? wordsOf(vectors, 1) : vectors;
  return op('i16x8.bitmask', op('i16x8.narrow_i32x4_s', low, high));
}

/** The reverse of `signBits`: vectors that are all ones in the lanes whose bit is set. */
export function masksOf(bits: Code, shape: Shape): Code[] {
  const lanes = isWide(shape)
    ? [0, 2, 4, 6].map((i) => [i, i, i + 1, i + 1])
    : [0, 4].map((i) => [i, i + 1, i + 2, i + 3]);
  return lanes.map((positions) => {
    const ownBit = vector(Int32Array.from(positions, (position) => 1 << position));
    return op('i32x4.eq', op('v128.and', op('i32x4.splat', bits), ownBit), ownBit);
  });
}

/** A vector with a number in every lane. */
export function splatBytes(shape: Shape, value: number | bigint): ArrayBufferView {
  if (shape === 'i64x2') return new BigInt64Array(2).fill(BigInt(value));
  const lanes = shape === 'f64x2' ? new Float64Array(2) : shape === 'f32x4' ? new Float32Array(4) : new Int32Array(4);
  return lanes.fill(Number(value));
}

export const splat = (shape: Shape, value: number | bigint) => vector(splatBytes(shape, value));

/** Whether Spark would have come to an error, and to which first, is for the exact loop to say. */
export function speculate<Result>(work: () => Result): Result {
  try {
    return work();
  } catch {
    return giveUp();
  }
}
