import { withinStack } from '../limits.js';
import { ONE_ROW } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { selectOf } from '../plan/scripting.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import { isConstant } from '../plan/walk-expression.js';
import { nodesOf } from './bind-names.js';
import type { AnalysisContext } from './environment.js';
import { resolveExpression } from './expressions/resolve-expression.js';
import { namesFileMetadata } from './file-metadata.js';
import { exactPlan, relationOf } from './relation.js';
import { closedEnvironment, resolvePlan } from './resolve-plan.js';
import { scopeOf } from './scope.js';

export type { AnalysisContext };

/** An expression that no query is around. It is undefined if it is not a constant. */
export function analyseConstant(
  expression: UnresolvedExpression,
  context: Omit<AnalysisContext, 'sourceOf'>,
): Expression | undefined {
  if ([...nodesOf(selectOf([expression]))].some(({ kind }) => kind === 'files' || kind === 'table')) return undefined;
  const scope = scopeOf(relationOf(ONE_ROW), outermost(context as AnalysisContext));
  const resolved = withinStack(() => resolveExpression(expression, scope));
  return isConstant(resolved) ? resolved : undefined;
}

const outermost = (context: AnalysisContext) =>
  closedEnvironment(context, { relations: new Map(), nodeCount: 0, repeatedColumns: 0 }, 0);

/** Resolves names and types, checks the query, and lowers it to the logical nodes. The output is the result's schema. */
export function analyse(plan: UnresolvedPlan, context: AnalysisContext): LogicalPlan {
  return withinStack(() => {
    // Cached rows no longer know their files.
    const own = namesFileMetadata(plan, context.foundTables)
      ? { ...context, hasFileMetadata: true, cachedRows: undefined }
      : context;
    return exactPlan(resolvePlan(plan, outermost(own)));
  });
}
