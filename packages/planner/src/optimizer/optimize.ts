import { callSite } from '../functions/resolve-call.js';
import type { CallContext, CallSite } from '../functions/signature.js';
import { withinStack } from '../limits.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { allNodes, mapPlans } from '../plan/shared-plan.js';
import { aggregateWholePartitions } from './aggregate-whole-partitions.js';
import { collapseProjections } from './collapse-projections.js';
import { countCollected } from './count-collected.js';
import { foldConstants } from './fold-constants.js';
import { ignoreUnknowns } from './ignore-unknowns.js';
import { limitRanks } from './limit-ranks.js';
import { narrowSharedPlans } from './narrow-shared-plans.js';
import { offerFiltersToScans } from './offer-filters-to-scans.js';
import { orderJoins } from './order-joins.js';
import { pruneColumns } from './prune-columns.js';
import { pruneFields } from './prune-fields.js';
import { pushDownFilters } from './push-down-filters.js';
import { pushDownLimits } from './push-down-limits.js';
import { reduceJoinInputs } from './reduce-join-inputs.js';
import { refuseUnreadableColumns } from './refuse-unreadable-columns.js';
import { removeSorts } from './remove-sorts.js';
import { shareCommonPlans } from './share-common-plans.js';
import { shareSubexpressions } from './share-subexpressions.js';
import { simplifyLogic } from './simplify-logic.js';
import { unwrapCasts } from './unwrap-casts.js';

/** Gives a plan with the same output and the same rows. */
type Rule = (plan: LogicalPlan, site: CallSite) => LogicalPlan;

/** Each rule finishes its work in one pass, so the batches run once, in order. */
const BATCHES: Readonly<Record<string, readonly Rule[]>> = {
  'Drop what nobody reads': [pruneColumns, collapseProjections],
  'Simplify expressions': [foldConstants, simplifyLogic, unwrapCasts],
  'Discard rows early': [pushDownFilters, removeSorts, pushDownLimits, limitRanks],
  'Tidy up': [countCollected, pruneColumns, collapseProjections, foldConstants, unwrapCasts, ignoreUnknowns],
  'Narrow the scans': [pruneFields, offerFiltersToScans, refuseUnreadableColumns],
  'Compute once': [shareSubexpressions],
};

/** These compare estimates, so they wait for the scans' statistics. Each goes over every plan before the next starts. */
const RULES_BY_COST: readonly Rule[] = [
  orderJoins,
  aggregateWholePartitions,
  pruneColumns,
  collapseProjections,
  reduceJoinInputs,
];

export const querySite = (context: CallContext) => callSite(context, { name: 'the query' });

export function optimize(root: LogicalPlan, context: CallContext): LogicalPlan {
  const site = querySite(context);
  const rules = Object.values(BATCHES).flat();
  const applyRules = (plan: LogicalPlan) => rules.reduce((current, rule) => rule(current, site), plan);
  const shares = site.settings.rewrites !== 'never';
  return withinStack(() => narrowSharedPlans(shares ? shareCommonPlans(root, site) : root, applyRules, site));
}

/** For a plan that has been through `optimize`. */
export function optimizeByCost(root: LogicalPlan, site: CallSite): LogicalPlan {
  if (site.settings.rewrites === 'never' || !allNodes(root).some(({ kind }) => kind === 'join' || kind === 'window'))
    return root;
  return withinStack(() =>
    RULES_BY_COST.reduce((current, rule) => mapPlans(current, (plan) => rule(plan, site)), root),
  );
}
