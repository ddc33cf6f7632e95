// Arithmetic on two decimals, each at its own scale. No divisor here is zero.

import { rescale } from '#planner/literals/decimal';
import { quotientLong, remainderLong, wrapInt64 } from '#planner/literals/long-math';
import type { Call } from '#planner/plan/expression';
import { type DecimalType, decimalType, MAX_PRECISION } from '#planner/types/data-type';
import { addLong, type Long, multiplyLong, subtractLong, toLong } from '#planner/types/value';
import type { Emitter } from '../../emit/emitter.js';
import { invoke } from '../../emit/kernel.js';
import type { Operand } from '../../emit/operand.js';
import { fitter, quotientInDoubles, rescaleCode, safeLimitOf } from '../cast/numbers.js';
import { inDoubles, MAX_SAFE } from '../checked.js';

function positiveRemainder(a: Long, b: Long): Long {
  const remainder = remainderLong(a, b);
  return remainder < 0 ? remainderLong(addLong(remainder, b), b) : remainder;
}

const AT_ONE_SCALE: Readonly<Record<string, (a: Long, b: Long) => Long>> = {
  '+': addLong,
  '-': subtractLong,
  '%': remainderLong,
  pmod: positiveRemainder,
  div: quotientLong,
};

/** Rounds half up with one division, which is what costs: twice the quotient, moved from zero, is halved. */
function wideQuotient(a: bigint, b: bigint): Long {
  const doubled = (a << 1n) / b;
  return toLong((doubled > 0n ? doubled + 1n : doubled) >> 1n);
}

export function decimalArithmetic(g: Emitter, call: Call, args: readonly string[]): Operand {
  const { name } = call;
  const [left, right] = call.args.map(({ type }) => (type as DecimalType).scale);
  const type = call.type.kind === 'decimal' ? call.type : decimalType(MAX_PRECISION, 0);
  if (name === '/') {
    const shift = type.scale + right - left;
    const [up, down] = [shift, -shift].map((exponent) => 10n ** BigInt(Math.max(exponent, 0)));
    const toResult = fitter(call, type.scale, type);
    const fast = `${g.constant(quotientInDoubles)}(${args[0]} * ${Number(up)}, ${args[1]} * ${Number(down)})`;
    const exact = (a: Long, b: Long) =>
      toResult(wideQuotient(BigInt(a) * up, down === 1n ? BigInt(b) : BigInt(b) * down));
    return inDoubles(g, call, args, fast, exact, safeLimitOf(type));
  }
  if (name === '*') {
    const toResult = fitter(call, left + right, type);
    const fast = rescaleCode(g, `${args[0]} * ${args[1]}`, left + right, type.scale);
    return inDoubles(g, call, args, fast, (a: Long, b: Long) => toResult(multiplyLong(a, b)), safeLimitOf(type));
  }
  const scale = Math.max(left, right);
  const compute = AT_ONE_SCALE[name];
  const toResult = fitter(call, name === 'div' ? 0 : scale, type);
  const exact = (a: Long, b: Long) => toResult(compute(rescale(a, left, scale), rescale(b, right, scale)));
  if (name === 'div') {
    const wrapped = (a: Long, b: Long) => {
      const quotient = exact(a, b);
      return quotient === null ? null : wrapInt64(quotient);
    };
    return invoke(g, call, wrapped, args);
  }
  if ((name !== '+' && name !== '-') || scale !== type.scale) return invoke(g, call, exact, args);
  const [a, b] = [left, right].map((own, i) => (own === scale ? args[i] : `${args[i]} * 1e${scale - own}`));
  // A side that is scaled up past 2^53 is inexact, even if the other side brings the sum back.
  const fast =
    left === right
      ? `${a} ${name} ${b}`
      : `(Math.abs(${left < right ? a : b}) <= ${MAX_SAFE} ? ${a} ${name} ${b} : NaN)`;
  return inDoubles(g, call, args, fast, exact, safeLimitOf(type));
}
