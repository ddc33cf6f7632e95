import { type Expression, type Literal, literal } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { transformUp } from '../plan/walk-expression.js';
import { mapAllExpressions } from '../plan/walk-plan.js';
import type { DataType } from '../types/data-type.js';
import { INTEGER_BITS } from '../types/data-type.js';
import { COMPARISONS, widensExactly } from './predicates.js';

/** `CAST(x AS BIGINT) > 5L` becomes `x > 5`: the narrow values are compared in place, and a scan can test its statistics. */
export const unwrapCasts = (plan: LogicalPlan) => mapAllExpressions(plan, (each) => transformUp(each, unwrap));

function unwrap(node: Expression): Expression {
  if (node.kind !== 'call' || !(COMPARISONS.has(node.name) || node.name === '<=>' || node.name === 'in')) return node;
  const cast = node.args.find(({ kind }) => kind !== 'literal');
  if (cast?.kind !== 'cast' || !widensExactly(cast.child.type, cast.type)) return node;
  const args: Expression[] = [];
  for (const argument of node.args) {
    const narrowed = argument === cast ? cast.child : argument.kind === 'literal' && narrow(argument, cast.child.type);
    if (!narrowed) return node;
    args.push(narrowed);
  }
  return { ...node, args };
}

function narrow({ value }: Literal, type: DataType): Literal | undefined {
  if (value === null) return literal(null, type);
  if (typeof value !== 'number') return undefined;
  const bits = INTEGER_BITS[type.kind];
  if (bits === undefined) return Math.fround(value) === value ? literal(value, type) : undefined;
  const fits = Number.isInteger(value) && value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);
  return fits ? literal(value + 0, type) : undefined; // Adding 0 turns -0 into 0.
}
