import type { ExistsOptions } from '#planner/functions/collections/lambda';
import type { Call, Expression } from '#planner/plan/expression';
import { inputsOfExpression } from '#planner/plan/subexpressions';
import { someNode } from '#planner/plan/walk-expression';
import { BOOLEAN, isIntegral } from '#planner/types/data-type';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { type Operand, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { type Sequence, sequenceOf } from '../../emit/sequence.js';
import { emitSearch, positionIn } from './search-index.js';

/**
 * | | the first `decisive` result | else any NULL | else |
 * |---|---|---|---|
 * | forall | false | NULL | true |
 * | exists | true | NULL, or false without three-valued logic | false |
 */
function quantify(g: Emitter, sequence: Sequence, predicate: Expression, decisive: boolean, threeValued: boolean) {
  const value = g.variable(String(!decisive));
  const isNull = g.variable(sequence.isNull);
  g.when(not(sequence.isNull), () =>
    sequence.each((element, _, stop) => {
      const verdict = g.apply(predicate, element);
      g.when(
        verdict.isNull,
        () => g.line(`${isNull} = ${threeValued};`),
        () =>
          g.block(`if (${valueCode(g, verdict)} === ${decisive})`, () => {
            g.line(`${value} = ${decisive}; ${isNull} = false;`);
            stop();
          }),
      );
    }),
  );
  return { type: BOOLEAN, isNull, form: 'value', code: value } as const;
}

export const emitForall = ({ args: [array, predicate] }: Call, g: Emitter): Operand =>
  quantify(g, g.sequence(array), predicate, false, true);

/** Whether the expression is a variable, a field of it or one of those widened, none of which can raise. */
function isKeyOf(id: number, node: Expression): boolean {
  if (node.kind === 'field') return isKeyOf(id, node.child);
  if (node.kind !== 'cast') return node.kind === 'variable' && node.id === id;
  const widens = isIntegral(node.child.type) && (node.type.kind === 'bigint' || node.type.kind === 'double');
  return widens && isKeyOf(id, node.child);
}

/** The sides of `x -> key(x) = sought`, in either order. `array_contains` comes to this. */
function equalityOf(predicate: Expression) {
  if (predicate.kind !== 'lambda' || predicate.body.kind !== 'call' || predicate.body.name !== '=') return undefined;
  const [{ id }] = predicate.parameters;
  const { args } = predicate.body;
  const keySide = args.findIndex((side) => isKeyOf(id, side));
  const sought = args[1 - keySide];
  // Its code is written twice, which nested searches would multiply.
  if (!sought || inputsOfExpression(sought).ids.includes(id) || someNode(sought, ({ kind }) => kind === 'lambda'))
    return undefined;
  return { key: { ...predicate, body: args[keySide] }, sought, isKeyFirst: keySide === 0 };
}

export function emitExists({ args: [array, predicate], options }: Call, g: Emitter): Operand {
  const { threeValued } = options as ExistsOptions;
  const equality = g.isInvariant(array) && equalityOf(predicate);
  if (!equality) return quantify(g, g.sequence(array), predicate, true, threeValued);
  return g.strict([array], BOOLEAN, ([collection]) => {
    const outcome = new Outcome(g, BOOLEAN);
    emitSearch(g, {
      expression: array,
      collection,
      keyOf: (element) => g.apply(equality.key, element),
      scan: () => outcome.set(quantify(g, sequenceOf(g, collection), predicate, true, threeValued)),
      lookUp(positions) {
        const [found, sawNull] = [g.variable('false'), g.variable(`${positions}.has(null)`)];
        // `=` does not evaluate its right side beside a NULL.
        g.when(`${positions}.size > ${equality.isKeyFirst ? `+${sawNull}` : 0}`, () => {
          const sought = g.evaluate(equality.sought);
          g.when(
            sought.isNull,
            () => g.line(`${sawNull} = true;`),
            () => g.line(`${found} = ${positionIn(g, positions, sought)} >= 0;`),
          );
        });
        const isNull = threeValued ? g.define(`!${found} && ${sawNull}`) : 'false';
        outcome.set({ type: BOOLEAN, isNull, form: 'value', code: found });
      },
    });
    return outcome.finish();
  });
}
