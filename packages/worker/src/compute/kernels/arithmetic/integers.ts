// Arithmetic on integers, and on the intervals that are stored as them. No divisor here is zero.

import { absLong, negateLong, quotientLong, remainderLong, wrapInt64 } from '#planner/literals/long-math';
import type { Call } from '#planner/plan/expression';
import { isAnsiInterval } from '#planner/types/data-type';
import { addLong, fitsInt64, type Long, multiplyLong, subtractLong } from '#planner/types/value';
import type { Emitter } from '../../emit/emitter.js';
import { type Operand, present } from '../../emit/operand.js';
import { fail, inDoubles, type Outcome, unless, wrapCode } from '../checked.js';
import { overflow } from './errors.js';

/** Spark's sum wraps, which shows when both sides are hugely negative. */
function wrappingPmod(a: Long, b: Long): Long {
  const remainder = remainderLong(a, b);
  return remainder < 0 ? remainderLong(wrapInt64(addLong(remainder, b)), b) : remainder;
}

const EXACT: Readonly<Record<string, (a: Long, b: Long) => Long>> = {
  '+': addLong,
  '-': subtractLong,
  '*': multiplyLong,
  div: quotientLong,
  '%': remainderLong,
  negative: negateLong,
  abs: absLong,
};

const isWide = ({ type }: Call) => type.kind === 'bigint' || type.kind === 'dayTimeInterval';

/** Intervals never wrap. */
const outcomeOf = ({ type, mode }: Call): Outcome => ({
  type,
  mode: mode === 'legacy' && isAnsiInterval(type) ? 'ansi' : mode,
});

export function integerArithmetic(g: Emitter, call: Call, args: readonly string[]): Operand {
  const { name, type } = call;
  const [a, b] = args;
  if (isWide(call)) {
    if (name === 'pmod') return present(g, type, `${g.constant(wrappingPmod)}(${a}, ${b})`);
    if (name === 'div') return wide(g, call, args, `Math.trunc(${a} / ${b}) + 0`);
    if (name === '%') return wide(g, call, args, `${a} - Math.trunc(${a} / ${b}) * ${b}`);
    return wide(g, call, args, name === '*' ? `${a} * ${b} + 0` : `${a} ${name} ${b}`);
  }
  if (name === '%' || name === 'pmod') {
    const remainder = g.define(`(${a} % ${b}) | 0`);
    return present(
      g,
      type,
      name === '%' ? remainder : `${remainder} < 0 ? ((${remainder} + ${b}) | 0) % ${b} | 0 : ${remainder}`,
    );
  }
  // A product of ints may pass 2^53, where a double has lost the low bits.
  if (name === '*' && call.mode === 'legacy') return present(g, type, wrapCode(`Math.imul(${a}, ${b})`, type));
  return small(g, call, args, `${a} ${name} ${b}`);
}

export function integerSign(g: Emitter, call: Call, args: readonly string[]): Operand {
  return (isWide(call) ? wide : small)(g, call, args, call.name === 'abs' ? `Math.abs(${args[0]})` : `0 - ${args[0]}`);
}

function small(g: Emitter, call: Call, args: readonly string[], code: string): Operand {
  const outcome = outcomeOf(call);
  if (outcome.mode === 'legacy') return present(g, call.type, wrapCode(code, call.type));
  const exact = g.define(code);
  const wrapped = g.define(wrapCode(exact, call.type));
  const error = `${g.constant((...values: Long[]) => overflow(call, ...values))}(${args.join(', ')})`;
  return unless(g, outcome, `${wrapped} !== ${exact}`, error, wrapped);
}

function wide(g: Emitter, call: Call, args: readonly string[], fast: string): Operand {
  const outcome = outcomeOf(call);
  const compute = EXACT[call.name];
  return inDoubles(g, outcome, args, fast, (a: Long, b: Long) => {
    const result = compute(a, b);
    if (fitsInt64(result)) return result;
    return outcome.mode === 'legacy'
      ? wrapInt64(result)
      : fail(outcome, () => overflow(call, ...[a, b].slice(0, args.length)));
  });
}
