import { locate } from '../errors.js';
import { callSite } from '../functions/resolve-call.js';
import { ONE_ROW } from '../plan/build-plan.js';
import { withJoinHint } from '../plan/join-hints.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import { withPaddedChars } from './char-padding.js';
import type { AnalysisContext, Environment, Progress } from './environment.js';
import { countNode, countRepeat } from './environment.js';
import { type Relation, relationOf } from './relation.js';
import /* defer */ * as edits from './relations/edit-columns.js';
import { expandTimeWindow } from './relations/expand-time-window.js';
import { readCached } from './relations/read-cached.js';
import /* defer */ * as joins from './relations/resolve-join.js';
import { resolveScan, resolveTableFunction, resolveValues } from './relations/resolve-leaves.js';
import /* defer */ * as pivots from './relations/resolve-pivot.js';
import { resolveFilter, resolveLimit, resolveRepartition, resolveSort } from './relations/resolve-rows.js';
import /* defer */ * as setOperations from './relations/resolve-set-operation.js';
import { resolveAlias, resolveTable, resolveWith } from './relations/resolve-tables.js';
import { resolveUnpivot } from './relations/resolve-unpivot.js';
import { resolveLateralView } from './resolve-generator.js';
import { resolveSelect } from './resolve-select.js';

/** An environment with no CTEs and no enclosing query. */
export const closedEnvironment = (context: AnalysisContext, progress: Progress, depth: number): Environment => ({
  context,
  site: callSite(context, { name: 'the query' }),
  tables: new Map(),
  depth,
  progress,
});

export function resolvePlan(plan: UnresolvedPlan, around: Environment): Relation {
  countNode(around);
  const { depth, progress } = around;
  const relation = readCached(resolveLocated(plan, { ...around, depth: depth + 1 }), around.context.cachedRows?.(plan));
  if (progress.relations.get(plan)?.push({ relation, depth })) countRepeat(around, relation.plan);
  else progress.relations.set(plan, [{ relation, depth }]);
  return relation;
}

/** An error that has no more exact place points at the clause. */
function resolveLocated(plan: UnresolvedPlan, environment: Environment): Relation {
  try {
    return resolveNode(plan, environment);
  } catch (error) {
    throw locate(error, plan.origin);
  }
}

function resolveNode(plan: UnresolvedPlan, environment: Environment): Relation {
  const { context, progress, depth } = environment;
  switch (plan.kind) {
    case 'oneRow':
      return relationOf(ONE_ROW);
    case 'table':
      return resolveTable(plan, environment);
    case 'files':
      return withPaddedChars(
        resolveScan(context.sourceOf(plan.reference), plan.provenance, context.hasFileMetadata),
        environment.site,
      );
    case 'memory':
      return resolveScan(plan.table);
    case 'values':
      return resolveValues(plan, environment);
    case 'tableFunction':
      return resolveTableFunction(plan.call, environment);
    case 'closed':
      return resolvePlan(plan.child, closedEnvironment({ ...context, settings: plan.settings }, progress, depth));
    case 'with':
      return resolveWith(plan, environment);
    case 'join':
      return joins.resolveJoin(plan, environment);
    case 'setOperation':
      return setOperations.resolveSetOperation(plan, environment);
  }
  const input = resolvePlan(plan.child, environment);
  switch (plan.kind) {
    case 'alias':
      return resolveAlias(plan, input);
    case 'filter':
      return resolveFilter(plan, input, environment);
    case 'select':
      return resolveSelect(...expandTimeWindow(plan, input, environment), environment);
    case 'sort':
      return resolveSort(plan, input, environment);
    case 'limit':
      return resolveLimit(plan, input, environment);
    case 'hint':
      return { ...input, plan: withJoinHint(input.plan, plan.hint) };
    case 'repartition':
      return resolveRepartition(plan, input, environment);
    case 'lateralView':
      return resolveLateralView(plan, input, environment);
    case 'pivot':
      return pivots.resolvePivot(plan, input, environment);
    case 'unpivot':
      return resolveUnpivot(plan, input, environment);
    case 'withColumns':
      return edits.resolveWithColumns(plan, input, environment);
    case 'renameColumn':
      return edits.resolveRename(plan, input);
    case 'dropColumns':
      return edits.resolveDrop(plan, input, environment);
    case 'dropDuplicates':
      return edits.resolveDropDuplicates(plan, input, environment);
  }
}
