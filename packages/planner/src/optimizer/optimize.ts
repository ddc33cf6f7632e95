import type { CallSite } from '../functions/signature.js';
import { withinStack } from '../limits.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { allNodes, mapPlans } from '../plan/shared-plan.js';
import { accumulateInOrder } from './accumulate-in-order.js';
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
import { splitOrJoins } from './split-or-joins.js';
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
  accumulateInOrder,
  orderJoins,
  splitOrJoins,
  aggregateWholePartitions,
  pruneColumns,
  collapseProjections,
  reduceJoinInputs,
];

/** Awaited between rules. The host may let its event loop turn, or throw to stop the planning. */
export type Pause = () => Promise<void> | undefined;

async function applyRules(rules: readonly Rule[], plan: LogicalPlan, site: CallSite, pause: Pause) {
  let current = plan;
  for (const rule of rules) {
    await pause();
    current = withinStack(() => rule(current, site));
  }
  return current;
}

export async function optimize(root: LogicalPlan, site: CallSite, pause: Pause): Promise<LogicalPlan> {
  const shared = await applyRules(site.settings.rewrites === 'never' ? [] : [shareCommonPlans], root, site, pause);
  return narrowSharedPlans(shared, (plan) => applyRules(Object.values(BATCHES).flat(), plan, site, pause), site);
}

/** For a plan that has been through `optimize`. */
export async function optimizeByCost(root: LogicalPlan, site: CallSite, pause: Pause): Promise<LogicalPlan> {
  if (site.settings.rewrites === 'never' || !allNodes(root).some(({ kind }) => kind === 'join' || kind === 'window'))
    return root;
  const everywhere = RULES_BY_COST.map((rule) => (plan: LogicalPlan) => mapPlans(plan, (each) => rule(each, site)));
  return applyRules(everywhere, root, site, pause);
}
