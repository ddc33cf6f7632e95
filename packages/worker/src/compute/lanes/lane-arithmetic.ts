import type { Call } from '#planner/plan/expression';
import { sameType } from '#planner/types/data-type';
import { atLane, type Code, op } from '../../wasm/assembler.js';
import { beyond, toDoubles, truncateToInts } from './lane-casts.js';
import type { LaneLoop } from './lane-loop.js';
import { and, asNumbers, giveUp, isInteger, type Lanes, type Numbers, not, signBits, splat, zip } from './lanes.js';

/** Writes a function's part of a loop. `lanesOf(i)` evaluates argument i for the lanes that are active then. */
export type LaneKernel = (loop: LaneLoop, call: Call, lanesOf: (argument: number) => Lanes) => Lanes;

const KINDS = ['int', 'bigint', 'float', 'double'];

/** For a function whose arguments all have its own type, one of `KINDS`. It is NULL where one of them is. */
const arithmetic =
  (compute: (loop: LaneLoop, call: Call, valid: Code, ...operands: Numbers[]) => Lanes): LaneKernel =>
  (loop, call, lanesOf) => {
    if (!KINDS.includes(call.type.kind) || !call.args.every(({ type }) => sameType(type, call.type))) return giveUp();
    const operands = call.args.map((_, i) => asNumbers(lanesOf(i)));
    return compute(loop, call, loop.keepBits(operands.map(({ valid }) => valid).reduce(and)), ...operands);
  };

/** Integers wrap round in legacy mode, as the instructions do. `overflow` gives the lanes where the others differ. */
const checked = (
  name: 'add' | 'sub' | 'mul' | 'neg' | 'abs',
  overflow: (loop: LaneLoop, result: Numbers, ...operands: Numbers[]) => Code,
) =>
  arithmetic((loop, { mode }, valid, ...operands) => {
    const { shape, vectors } = operands[0];
    const result = loop.numbers(
      shape,
      vectors.map((_, i) => op(`${shape}.${name}`, ...operands.map((each) => each.vectors[i]))),
      valid,
    );
    if (isInteger(shape) && mode !== 'legacy') loop.giveUpOn(and(valid, overflow(loop, result, ...operands)));
    return result;
  });

const xor = (a: Numbers, b: Numbers) => zip(a.vectors, b.vectors, (x, y) => op('v128.xor', x, y));
const bothNegative = (a: readonly Code[], b: readonly Code[]) => signBits(zip(a, b, (x, y) => op('v128.and', x, y)));

/** Multiplies again in floating point, whose error is far below the margin left here. */
function productOverflow(loop: LaneLoop, { shape }: Numbers, a: Numbers, b: Numbers): Code {
  if (shape === 'i64x2') {
    return beyond(
      'f64x2',
      zip(toDoubles(loop, a), toDoubles(loop, b), (x, y) => op('f64x2.mul', x, y)),
      0.99999 * 2 ** 63,
    );
  }
  const multiply = (x: Code, y: Code) =>
    op('f32x4.mul', op('f32x4.convert_i32x4_s', x), op('f32x4.convert_i32x4_s', y));
  return beyond('f32x4', zip(a.vectors, b.vectors, multiply), 0.99999 * 2 ** 31);
}

const equalTo = ({ shape, vectors }: Numbers, value: number | bigint) =>
  vectors.map((each) => op(`${shape}.eq`, each, splat(shape, value)));

/** A zero divisor is an error in ANSI mode, and otherwise makes the lane NULL. */
const dividing = (divide: (loop: LaneLoop, valid: Code, a: Numbers, b: Numbers) => readonly Code[]) =>
  arithmetic((loop, { mode }, valid, a, b) => {
    const zero = signBits(equalTo(b, 0));
    if (mode === 'ansi') loop.giveUpOn(and(valid, zero));
    return loop.numbers(a.shape, divide(loop, valid, a, b), mode === 'ansi' ? valid : and(valid, not(zero)));
  });

/** Vectors have no integer division, so each lane takes the scalar instruction. That traps on 0, and may on -1. */
function divideLongs(name: 'i64.div_s' | 'i64.rem_s', loop: LaneLoop, valid: Code, a: Numbers, b: Numbers): Code[] {
  const overflows = zip(equalTo(a, -(2n ** 63n)), equalTo(b, -1), (x, y) => loop.keep(op('v128.and', x, y)));
  loop.giveUpOn(and(valid, signBits(overflows)));
  const traps = zip(overflows, equalTo(b, 0), (x, y) => op('v128.or', x, y));
  const divisors = zip(b.vectors, traps, (each, trap) =>
    loop.keep(op('v128.bitselect', splat('i64x2', 1), each, trap)),
  );
  return zip(a.vectors, divisors, (x, y) => {
    const lane = (i: number) => op(name, atLane('i64x2.extract_lane', i, x), atLane('i64x2.extract_lane', i, y));
    return atLane('i64x2.replace_lane', 1, op('i64x2.splat', lane(0)), lane(1));
  });
}

function remainders(loop: LaneLoop, valid: Code, a: Numbers, b: Numbers): Code[] {
  if (a.shape === 'i64x2') return divideLongs('i64.rem_s', loop, valid, a, b);
  if (a.shape !== 'i32x4') return giveUp();
  // A double holds every step of this exactly.
  const remainder = (x: Code, y: Code) =>
    op('f64x2.sub', x, op('f64x2.mul', op('f64x2.trunc', op('f64x2.div', x, y)), y));
  return truncateToInts(zip(toDoubles(loop, a), toDoubles(loop, b), (x, y) => remainder(loop.keep(x), loop.keep(y))));
}

function positiveRemainders(loop: LaneLoop, valid: Code, a: Numbers, b: Numbers): Code[] {
  const { shape } = a;
  // Spark's result for a negative divisor takes a second division.
  loop.giveUpOn(and(valid, signBits(b.vectors)));
  return zip(remainders(loop, valid, a, b), b.vectors, (each, divisor) => {
    const remainder = loop.keep(each);
    return op(`${shape}.add`, remainder, op('v128.and', divisor, op(`${shape}.lt`, remainder, splat(shape, 0))));
  });
}

const bitwise = (name: 'and' | 'or' | 'xor') =>
  arithmetic((loop, _, valid, a, b) =>
    loop.numbers(
      a.shape,
      zip(a.vectors, b.vectors, (x, y) => op(`v128.${name}`, x, y)),
      valid,
    ),
  );

export const arithmeticKernels: Record<string, LaneKernel> = {
  '+': checked('add', (_, sum, a, b) => bothNegative(xor(a, sum), xor(b, sum))),
  '-': checked('sub', (_, difference, a, b) => bothNegative(xor(a, b), xor(a, difference))),
  '*': checked('mul', productOverflow),
  negative: checked('neg', (_, negated, a) => bothNegative(a.vectors, negated.vectors)),
  abs: checked('abs', (_, magnitude) => signBits(magnitude.vectors)),
  '/': dividing((_, __, a, b) =>
    a.shape === 'f64x2' ? zip(a.vectors, b.vectors, (x, y) => op('f64x2.div', x, y)) : giveUp(),
  ),
  div: dividing((loop, valid, a, b) => divideLongs('i64.div_s', loop, valid, a, b)),
  '%': dividing(remainders),
  pmod: dividing(positiveRemainders),
  '&': bitwise('and'),
  '|': bitwise('or'),
  '^': bitwise('xor'),
  pow: arithmetic((loop, { args: [, exponent] }, valid, a) =>
    exponent.kind === 'literal' && exponent.value === 2
      ? loop.numbers(
          a.shape,
          zip(a.vectors, a.vectors, (x, y) => op('f64x2.mul', x, y)),
          valid,
        )
      : giveUp(),
  ),
  sqrt: arithmetic((loop, _, valid, a) =>
    loop.numbers(
      a.shape,
      a.vectors.map((each) => op('f64x2.sqrt', each)),
      valid,
    ),
  ),
};
