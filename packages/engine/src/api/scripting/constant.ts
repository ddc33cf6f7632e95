import { analyseConstant } from '#planner/analysis/analyse';
import { locate } from '#planner/errors';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import { briefEvaluator } from '../../local/evaluate-briefly.js';
import type { Catalog } from '../catalog.js';

export type Constant = Extract<UnresolvedExpression, { kind: 'literal' }>;

/** Works out a bound expression here and now, whatever the back end. Undefined if it is not a constant. */
export function constantOf(
  expression: UnresolvedExpression,
  { settings, userFunctions }: Catalog,
): Constant | undefined {
  const evaluate = briefEvaluator();
  const constant = analyseConstant(expression, { settings, userFunctions, now: Date.now() * 1000, evaluate });
  try {
    return constant && { kind: 'literal', type: constant.type, value: evaluate(constant) };
  } catch (error) {
    throw locate(error, expression.origin);
  }
}
