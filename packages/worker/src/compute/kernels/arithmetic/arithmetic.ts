import type { arithmeticFunctions } from '#planner/functions/math/arithmetic';
import { absLong, negateLong } from '#planner/literals/long-math';
import type { Call } from '#planner/plan/expression';
import { isFloating } from '#planner/types/data-type';
import type { Emitter } from '../../emit/emitter.js';
import type { Kernel, KernelsOf } from '../../emit/kernel.js';
import { type Operand, present, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { decimalArithmetic } from './decimals.js';
import { divisionByZero } from './errors.js';
import { integerArithmetic, integerSign } from './integers.js';
import { calendarArithmetic } from './intervals.js';

function floatingCode(name: string, [a, b]: readonly string[]): string {
  if (name === 'negative') return `-${a}`;
  if (name === 'abs') return `Math.abs(${a})`;
  return name === 'pmod' ? `${a} % ${b} < 0 ? (${a} % ${b} + ${b}) % ${b} : ${a} % ${b}` : `${a} ${name} ${b}`;
}

function compute(g: Emitter, call: Call, args: readonly string[]): Operand {
  const { name, type } = call;
  const operandType = call.args[0].type;
  if (isFloating(type)) {
    const code = floatingCode(name, args);
    return present(g, type, type.kind === 'float' ? `Math.fround(${code})` : code);
  }
  if (type.kind === 'calendarInterval') return calendarArithmetic(g, call, args);
  if (operandType.kind !== 'decimal') return (args.length === 1 ? integerSign : integerArithmetic)(g, call, args);
  if (args.length === 2) return decimalArithmetic(g, call, args);
  return present(g, type, `${g.constant(name === 'abs' ? absLong : negateLong)}(${args[0]})`);
}

const codesOf = (g: Emitter, operands: readonly Operand[]) => operands.map((operand) => valueCode(g, operand));

const operator: Kernel = {
  emit: (call, g) => g.strict(call.args, call.type, (operands) => compute(g, call, codesOf(g, operands))),
};

/** Spark evaluates the divisor first, so a NULL there hides an error in the dividend. A constant NULL it folds away. */
const division: Kernel = {
  emit(call, g) {
    const inOrder = <Item>(pair: readonly Item[]) => (call.args[0].kind === 'literal' ? pair : pair.toReversed());
    return g.strict(inOrder(call.args), call.type, (operands) => divide(g, call, codesOf(g, inOrder(operands))));
  },
};

function divide(g: Emitter, call: Call, args: readonly string[]): Operand {
  const divisor = call.args[1];
  if (divisor.kind === 'literal' && divisor.value !== 0) return compute(g, call, args);
  if (call.mode === 'ansi') {
    g.raiseIf(`${args[1]} === 0`, `${g.constant(() => divisionByZero(call))}()`);
    return compute(g, call, args);
  }
  const outcome = new Outcome(g, call.type);
  g.when(`${args[1]} !== 0`, () => outcome.set(compute(g, call, args)));
  return outcome.finish();
}

export const arithmeticKernels: KernelsOf<typeof arithmeticFunctions> = {
  '+': operator,
  '-': operator,
  '*': operator,
  '/': division,
  '%': division,
  div: division,
  pmod: division,
  negative: operator,
  abs: operator,
};
