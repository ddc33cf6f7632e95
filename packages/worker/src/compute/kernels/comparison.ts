import type { comparisonFunctions } from '#planner/functions/comparison';
import type { Call, Literal } from '#planner/plan/expression';
import { BOOLEAN, isFloating } from '#planner/types/data-type';
import { storageOf } from '../../columns/column.js';
import { bytesEqual, compareBytes } from '../../columns/utf8.js';
import { comparatorOf, valueKey } from '../../keys/compare-values.js';
import { anyOf, not } from '../emit/code-writer.js';
import type { Emitter } from '../emit/emitter.js';
import type { Kernel, KernelsOf } from '../emit/kernel.js';
import { blankCode, literalOperand, type Operand, present, spanOf, valueCode } from '../emit/operand.js';

/** From this many constants on, IN looks in a set. */
const SET_THRESHOLD = 10;

/** Code that compares two operands of one type, neither NULL, in Spark's order. */
export function compareCode(
  g: Emitter,
  left: Operand,
  operator: '===' | '<' | '<=' | '>' | '>=',
  right: Operand,
): string {
  const { type } = left;
  const { layout } = storageOf(type);
  const inBytes = ({ form }: Operand) => form === 'slot' || form === 'span';
  if (layout === 'bytes' && (inBytes(left) || inBytes(right))) {
    const args = [spanOf(g, left), spanOf(g, right)].map(({ bytes, start, end }) => `${bytes}, ${start}, ${end}`);
    return operator === '==='
      ? `${g.constant(bytesEqual)}(${args})`
      : `${g.constant(compareBytes)}(${args}) ${operator} 0`;
  }
  const [a, b] = [valueCode(g, left), valueCode(g, right)];
  if (isFloating(type)) {
    // NaN equals itself and is greater than all else.
    const nan = {
      '===': `${a} !== ${a} && ${b} !== ${b}`,
      '<': `${b} !== ${b} && ${a} === ${a}`,
      '<=': `${b} !== ${b}`,
      '>': `${a} !== ${a} && ${b} === ${b}`,
      '>=': `${a} !== ${a}`,
    };
    return `(${a} ${operator} ${b} || (${nan[operator]}))`;
  }
  if (layout === 'fixed' || (type.kind === 'string' && operator === '===')) return `${a} ${operator} ${b}`;
  return `${g.constant(comparatorOf(type))}(${a}, ${b}) ${operator} 0`;
}

const comparison = (operator: Parameters<typeof compareCode>[2]): Kernel => ({
  emit: (call, g) =>
    g.strict(call.args, BOOLEAN, ([left, right]) => present(g, BOOLEAN, compareCode(g, left, operator, right))),
});

function emitNullSafeEquals({ args }: Call, g: Emitter): Operand {
  const [left, right] = args.map((argument) => g.evaluate(argument));
  const equal = g.variable(`${left.isNull} && ${right.isNull}`);
  g.when(not(anyOf(left.isNull, right.isNull)), () => g.line(`${equal} = ${compareCode(g, left, '===', right)};`));
  return present(g, BOOLEAN, equal);
}

function emitIn({ args: [tested, ...list] }: Call, g: Emitter): Operand {
  return g.strict([tested], BOOLEAN, ([operand]) => {
    if (list.length >= SET_THRESHOLD && list.every((item): item is Literal => item.kind === 'literal')) {
      const keys = new Set(list.map(({ value }) => valueKey(value)));
      const found = g.define(`${g.constant(keys)}.has(${g.constant(valueKey)}(${valueCode(g, operand)}))`);
      return { type: BOOLEAN, isNull: keys.has(null) ? g.define(`!${found}`) : 'false', form: 'value', code: found };
    }
    const [found, isNull] = [g.variable('false'), g.variable('false')];
    g.section((leave) => {
      for (const item of list) {
        const candidate = g.evaluate(item);
        g.when(
          candidate.isNull,
          () => g.line(`${isNull} = true;`),
          () =>
            g.block(`if (${compareCode(g, operand, '===', candidate)})`, () => {
              g.line(`${found} = true; ${isNull} = false;`);
              leave();
            }),
        );
      }
    });
    return { type: BOOLEAN, isNull, form: 'value', code: found };
  });
}

const extreme = (operator: '<' | '>'): Kernel => ({
  emit({ args, type }, g) {
    if (type.kind === 'void') return literalOperand(type, null);
    const best = { type, isNull: g.variable('true'), form: 'value', code: g.variable(blankCode(type)) } as const;
    for (const argument of args) {
      const next = g.evaluate(argument);
      g.when(not(next.isNull), () => {
        const value = present(g, type, valueCode(g, next));
        g.block(`if (${best.isNull} || ${compareCode(g, value, operator, best)})`, () =>
          g.line(`${best.code} = ${valueCode(g, value)}; ${best.isNull} = false;`),
        );
      });
    }
    return best;
  },
});

export const comparisonKernels: KernelsOf<typeof comparisonFunctions> = {
  '=': comparison('==='),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  '<=>': { emit: emitNullSafeEquals },
  in: { emit: emitIn },
  greatest: extreme('>'),
  least: extreme('<'),
};
