import type { roundingFunctions } from '#planner/functions/math/rounding';
import { decimalToDouble, parseScaledNumber, rescale, roundClearOfTie } from '#planner/literals/decimal';
import { arithmeticOverflow, longFromDouble, type Rounding } from '#planner/literals/long-math';
import type { Call } from '#planner/plan/expression';
import { isFloating, typeName } from '#planner/types/data-type';
import { type Long, toLong } from '#planner/types/value';
import { boxed, inline, type Kernel, type KernelsOf, type ValueFunction } from '../../emit/kernel.js';
import { valueCode } from '../../emit/operand.js';
import { fitter, rescaleCode, safeLimitOf } from '../cast/numbers.js';
import { bitsOf, inDoubles } from '../checked.js';

/** Rounding to more places than this, either way, is the same as rounding to this many. */
const MOST_PLACES = 400;

/** Rounds the double's shortest digits, so that 1.005 to two places is 1.01 although the double is a little less. */
function doubleRounder(places: number, rounding: Rounding): (x: number) => number {
  const factor = places >= 0 && places <= 22 ? Number(`1e${places}`) : NaN;
  return (x) => {
    const clear = roundClearOfTie(x * factor);
    if (!Number.isNaN(clear)) return clear / factor;
    const number = parseScaledNumber(String(x));
    if (!number || number.scale <= places) return x + 0;
    return decimalToDouble(rescale(number.digits, number.scale, places, rounding), places);
  };
}

const placesOf = ({ args: [, given] }: Call) =>
  given?.kind === 'literal' ? Math.max(-MOST_PLACES, Math.min(MOST_PLACES, Number(given.value))) : 0;

function rounder(call: Call, rounding: Rounding): ValueFunction {
  const { type, mode } = call;
  const [from, places] = [call.args[0].type, placesOf(call)];
  if (isFloating(type)) {
    const round = doubleRounder(places, rounding);
    return type.kind === 'float' ? (x: number) => Math.fround(round(x)) : round;
  }
  if (from.kind === 'decimal' && type.kind === 'decimal') {
    const kept = Math.min(places, from.scale);
    const toResult = fitter({ mode: 'ansi' }, kept, type);
    return (unscaled: Long) => toResult(rescale(unscaled, from.scale, kept, rounding));
  }
  if (places >= 0) return (n: Long) => n;
  const width = type.kind === 'bigint' ? 64 : bitsOf(type);
  const bound = 2 ** (width - 1);
  return (n: Long) => {
    const rounded = rescale(rescale(n, 0, places, rounding), places, 0);
    if (rounded >= -bound && rounded < bound) return rounded;
    if (mode === 'legacy') return toLong(BigInt.asIntN(width, BigInt(rounded)));
    throw arithmeticOverflow(`${n} rounded as ${typeName(type)}`);
  };
}

const rounded = (rounding: Rounding): Kernel => ({
  emit(call, g) {
    const { args, type } = call;
    const from = args[0].type;
    const exact = rounder(call, rounding);
    if (from.kind !== 'decimal' || type.kind !== 'decimal' || rounding === 'halfEven' || placesOf(call) < 0)
      return boxed(() => exact).emit(call, g);
    return g.strict(args, type, ([operand]) => {
      const x = valueCode(g, operand);
      const fast =
        rounding === 'halfUp'
          ? rescaleCode(g, x, from.scale, type.scale)
          : `Math.${rounding === 'floor' ? 'floor' : 'ceil'}(${x} / 1e${from.scale - type.scale}) + 0`;
      return inDoubles(g, { type, mode: 'ansi' }, [x], fast, exact, safeLimitOf(type));
    });
  },
});

const directed = (rounding: Rounding, name: 'ceil' | 'floor'): Kernel => ({
  emit: (call, g) =>
    (call.args[0].type.kind === 'double'
      ? inline(([x]) => `${g.constant(longFromDouble)}(Math.${name}(${x}))`)
      : rounded(rounding)
    ).emit(call, g),
});

function rint(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

export const roundingKernels: KernelsOf<typeof roundingFunctions> = {
  round: rounded('halfUp'),
  bround: rounded('halfEven'),
  ceil: directed('ceiling', 'ceil'),
  floor: directed('floor', 'floor'),
  rint: boxed(() => rint),
};
