import type { Cast } from '#planner/plan/expression';
import { isNumeric } from '#planner/types/data-type';
import { type Code, op, shuffleWords } from '../../wasm/assembler.js';
import type { LaneLoop } from './lane-loop.js';
import {
  and,
  giveUp,
  type Lanes,
  masksOf,
  type Numbers,
  not,
  type Shape,
  shapeOf,
  signBits,
  splat,
  wordsOf,
  zip,
} from './lanes.js';

const upperHalf = (vector: Code) => shuffleWords(vector, vector, [2, 3, 2, 3]);

/** Applies an instruction that widens a vector's first two lanes to all eight lanes. */
const widen = (name: Parameters<typeof op>[0], narrow: readonly Code[]) =>
  narrow.flatMap((each) => [op(name, each), op(name, upperHalf(each))]);

/** The reverse: each instruction gives two lanes, and pairs of results are joined. */
const narrow = (name: Parameters<typeof op>[0], wide: readonly Code[]) =>
  [0, 2].map((i) => shuffleWords(op(name, wide[i]), op(name, wide[i + 1]), [0, 1, 4, 5]));

/** The nearest doubles. */
export function toDoubles(loop: LaneLoop, { shape, vectors }: Numbers): readonly Code[] {
  if (shape === 'f64x2') return vectors;
  if (shape !== 'i64x2')
    return widen(shape === 'i32x4' ? 'f64x2.convert_low_i32x4_s' : 'f64x2.promote_low_f32x4', vectors);
  // There is no such instruction. Both halves convert exactly, so their sum is rounded once.
  const low = widen(
    'f64x2.convert_low_i32x4_u',
    wordsOf(vectors, 0).map((words) => loop.keep(words)),
  );
  const high = widen(
    'f64x2.convert_low_i32x4_s',
    wordsOf(vectors, 1).map((words) => loop.keep(words)),
  );
  return zip(high, low, (h, l) => op('f64x2.add', op('f64x2.mul', h, splat('f64x2', 2 ** 32)), l));
}

export const truncateToInts = (doubles: readonly Code[]) => narrow('i32x4.trunc_sat_f64x2_s_zero', doubles);

const widenInts = (ints: readonly Code[]) =>
  ints.flatMap((each) => [op('i64x2.extend_low_i32x4_s', each), op('i64x2.extend_high_i32x4_s', each)]);

/** The bits of the lanes whose magnitude is not below `limit`, NaN included. */
export const beyond = (shape: 'f32x4' | 'f64x2', vectors: readonly Code[], limit: number) =>
  not(signBits(vectors.map((each) => op(`${shape}.lt`, op(`${shape}.abs`, each), splat(shape, limit)))));

/** A value that does not fit is left to the exact loop, which knows what each mode makes of it. */
export function convert(loop: LaneLoop, from: Numbers, to: Shape): readonly Code[] {
  const { shape, vectors, valid } = from;
  if (shape === to) return vectors;
  if (to === 'f64x2') return toDoubles(loop, from);
  if (shape === 'i32x4')
    return to === 'i64x2' ? widenInts(vectors) : vectors.map((each) => op('f32x4.convert_i32x4_s', each));
  if (to === 'f32x4') return shape === 'f64x2' ? narrow('f32x4.demote_f64x2_zero', vectors) : giveUp();
  if (shape === 'i64x2') {
    const low = wordsOf(vectors, 0).map((words) => loop.keep(words));
    loop.giveUpOn(and(valid, signBits(zip(widenInts(low), vectors, (a, b) => op('i64x2.ne', a, b)))));
    return low;
  }
  const doubles = toDoubles(loop, from).map((each) => loop.keep(each));
  loop.giveUpOn(and(valid, beyond('f64x2', doubles, 2 ** 31)));
  const ints = truncateToInts(doubles);
  return to === 'i32x4' ? ints : widenInts(ints.map((each) => loop.keep(each)));
}

export function castLanes(loop: LaneLoop, { type, child }: Cast, from: Lanes): Lanes {
  const to = shapeOf(type);
  const narrows = type.kind === 'tinyint' || (type.kind === 'smallint' && child.type.kind !== 'tinyint');
  if (to === 'bits' || !isNumeric(type) || narrows) return giveUp();
  if (from.shape === 'bits')
    return loop.numbers(
      to,
      masksOf(from.bits, to).map((mask) => op('v128.and', mask, splat(to, 1))),
      from.valid,
    );
  return isNumeric(child.type) ? loop.numbers(to, convert(loop, from, to), from.valid) : giveUp();
}
