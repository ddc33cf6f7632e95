import { withinStack } from '../limits.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import type { AnalysisContext } from './environment.js';
import { namesFileMetadata } from './file-metadata.js';
import { exactPlan } from './relation.js';
import { closedEnvironment, resolvePlan } from './resolve-plan.js';

export type { AnalysisContext };

/** Resolves names and types, checks the query, and lowers it to the logical nodes. The output is the result's schema. */
export function analyse(plan: UnresolvedPlan, context: AnalysisContext): LogicalPlan {
  return withinStack(() => {
    // Cached rows no longer know their files.
    const own = namesFileMetadata(plan) ? { ...context, hasFileMetadata: true, cachedRows: undefined } : context;
    return exactPlan(
      resolvePlan(plan, closedEnvironment(own, { relations: new Map(), nodeCount: 0, repeatedColumns: 0 }, 0)),
    );
  });
}
