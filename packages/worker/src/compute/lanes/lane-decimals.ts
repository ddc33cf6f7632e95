// In lanes a decimal is its unscaled value as a double. Anything too large to be exact there goes to the exact loop.
import type { Call, Cast, Literal } from '#planner/plan/expression';
import { type DataType, type DecimalType, isIntegral } from '#planner/types/data-type';
import { type Code, op, shuffleWords } from '../../wasm/assembler.js';
import { beyond, toDoubles } from './lane-casts.js';
import type { LaneLoop } from './lane-loop.js';
import { ALL, and, asNumbers, giveUp, type Lanes, NONE, type Numbers, or, signBits, splat, zip } from './lanes.js';

export const DECIMAL_LIMIT = 2 ** 51;
/** Adding an integer below `DECIMAL_LIMIT` to this double adds the same integer to its bits, which converts either way. */
const PIVOT = splat('f64x2', 3 * DECIMAL_LIMIT);
const SIGN = splat('f64x2', -0);
/** The largest power of ten that a double holds exactly. */
const MAX_SHIFT = 22;

export const scaleOf = (type: DataType) => (type.kind === 'decimal' ? type.scale : 0);
const signsOf = (longs: Code) => op('i64x2.lt', longs, splat('i64x2', 0));

export function decimalConstant(loop: LaneLoop, { value }: Literal): Numbers {
  const unscaled = Number(value ?? 0);
  return Math.abs(unscaled) < DECIMAL_LIMIT ? loop.constant('f64x2', unscaled, value === null ? NONE : ALL) : giveUp();
}

/** From the eight lanes' stored vectors: four of 64-bit values, or eight of 128. `unfit` has those that were too large. */
export function fromStoredDecimals(
  loop: LaneLoop,
  stored: readonly Code[],
  valid: Code,
): { lanes: Numbers; unfit: Code } {
  const halves = (words: number[]) => [0, 2, 4, 6].map((i) => loop.keep(shuffleWords(stored[i], stored[i + 1], words)));
  const isLong = stored.length === 4;
  const low = isLong ? stored : halves([0, 1, 4, 5]);
  const lanes = loop.numbers(
    'f64x2',
    low.map((each) => op('f64x2.sub', op('i64x2.add', each, PIVOT), PIVOT)),
    valid,
  );
  const isWider = isLong ? NONE : signBits(zip(halves([2, 3, 6, 7]), low, (h, l) => op('i64x2.ne', h, signsOf(l))));
  return { lanes, unfit: and(valid, or(isWider, beyond('f64x2', lanes.vectors, DECIMAL_LIMIT))) };
}

export const toStoredDecimals = (loop: LaneLoop, { vectors }: Numbers, width: number): Code[] =>
  vectors.flatMap((each) => {
    const low = loop.keep(op('i64x2.sub', op('f64x2.add', each, PIVOT), PIVOT));
    if (width === 2) return [low];
    return [shuffleWords(low, signsOf(low), [0, 1, 4, 5]), shuffleWords(low, signsOf(low), [2, 3, 6, 7])];
  });

function fitted(loop: LaneLoop, vectors: readonly Code[], valid: Code, precision: number): Numbers {
  const result = loop.numbers('f64x2', vectors, valid);
  loop.giveUpOn(and(result.valid, beyond('f64x2', result.vectors, Math.min(DECIMAL_LIMIT, 10 ** precision))));
  return result;
}

function shifted(loop: LaneLoop, name: 'mul' | 'div', vectors: readonly Code[], digits: number): readonly Code[] {
  if (digits < 0 || digits > MAX_SHIFT) return giveUp();
  const power = loop.constant('f64x2', Number(`1e${digits}`), ALL).vectors;
  return digits === 0 ? vectors : zip(vectors, power, (x, y) => op(`f64x2.${name}`, x, y));
}

/** Drops digits, rounding half away from zero. Below the limit, no quotient is rounded up to a whole number. */
function rounded(loop: LaneLoop, vectors: readonly Code[], digits: number): readonly Code[] {
  const [half] = loop.constant('f64x2', Number(`5e${digits - 1}`), ALL).vectors;
  const moved = vectors.map((each) => op('f64x2.add', each, op('v128.or', half, op('v128.and', each, SIGN))));
  return shifted(loop, 'div', moved, digits).map((each) => op('f64x2.trunc', each));
}

/** A cast to or from a decimal. */
export function castDecimals(loop: LaneLoop, { type, child }: Cast, lanes: Lanes): Numbers {
  const from = asNumbers(lanes);
  if (type.kind === 'double') {
    // A product may be -0, which no decimal is.
    const unscaled = from.vectors.map((each) => op('f64x2.add', each, splat('f64x2', 0)));
    return loop.numbers('f64x2', shifted(loop, 'div', unscaled, scaleOf(child.type)), from.valid);
  }
  if (type.kind !== 'decimal' || !(child.type.kind === 'decimal' || isIntegral(child.type))) return giveUp();
  const added = type.scale - scaleOf(child.type);
  const unscaled = added < 0 ? rounded(loop, from.vectors, -added) : shifted(loop, 'mul', toDoubles(loop, from), added);
  return fitted(loop, unscaled, from.valid, type.precision);
}

const OPERATIONS: Record<string, 'add' | 'sub' | 'mul'> = { '+': 'add', '-': 'sub', '*': 'mul' };

export const isDecimalArithmetic = ({ name, type }: Call) => type.kind === 'decimal' && Object.hasOwn(OPERATIONS, name);

export function decimalArithmetic(loop: LaneLoop, call: Call, lanesOf: (argument: number) => Lanes): Numbers {
  const { precision, scale } = call.type as DecimalType;
  const operation = OPERATIONS[call.name];
  const scales = call.args.map(({ type }) => scaleOf(type));
  if (operation === 'mul' && scale !== scales[0] + scales[1]) return giveUp();
  const [a, b] = scales.map((own, i) => {
    const side = asNumbers(lanesOf(i));
    if (operation === 'mul' || own === scale) return side;
    return fitted(loop, shifted(loop, 'mul', side.vectors, scale - own), side.valid, Infinity);
  });
  const result = zip(a.vectors, b.vectors, (x, y) => op(`f64x2.${operation}`, x, y));
  return fitted(loop, result, and(a.valid, b.valid), precision);
}
