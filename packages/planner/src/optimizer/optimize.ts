import type { CallSite } from '../functions/signature.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { allNodes, mapPlans } from '../plan/shared-plan.js';
import { collapseProjections } from './collapse-projections.js';
import { countCollected } from './count-collected.js';
import { foldConstants } from './fold-constants.js';
import { ignoreUnknowns } from './ignore-unknowns.js';
import { limitRanks } from './limit-ranks.js';
import { narrowSharedPlans } from './narrow-shared-plans.js';
import { offerFiltersToScans } from './offer-filters-to-scans.js';
import { pruneColumns } from './prune-columns.js';
import { pruneFields } from './prune-fields.js';
import { pushDownFilters } from './push-down-filters.js';
import { pushDownLimits } from './push-down-limits.js';
import { refuseUnreadableColumns } from './refuse-unreadable-columns.js';
import { removeSorts } from './remove-sorts.js';
import /* defer */ * as byCost from './rules-by-cost.js';
import { shareCommonPlans } from './share-common-plans.js';
import { shareSubexpressions } from './share-subexpressions.js';
import { simplifyLogic } from './simplify-logic.js';
import { splitDistinct } from './split-distinct.js';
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

/** Runs one pass of the planner. The host may first let its event loop turn, and may throw to stop the planning. */
export type RunPass = <Result>(pass: () => Result) => Promise<Result>;

async function applyRules(rules: readonly Rule[], plan: LogicalPlan, site: CallSite, run: RunPass) {
  let current = plan;
  for (const rule of rules) current = await run(() => rule(current, site));
  return current;
}

export async function optimize(root: LogicalPlan, site: CallSite, run: RunPass): Promise<LogicalPlan> {
  const shared = await applyRules(site.settings.rewrites === 'never' ? [] : [shareCommonPlans], root, site, run);
  return narrowSharedPlans(shared, (plan) => applyRules(Object.values(BATCHES).flat(), plan, site, run), site);
}

/** For a plan that has been through `optimize`. The physical planner takes what this gives. */
export async function optimizeByCost(root: LogicalPlan, site: CallSite, run: RunPass): Promise<LogicalPlan> {
  const hasChoices =
    site.settings.rewrites !== 'never' && allNodes(root).some(({ kind }) => kind === 'join' || kind === 'window');
  const rules = [...(hasChoices ? byCost.rulesByCost() : []), splitDistinct];
  const everywhere = rules.map((rule) => (plan: LogicalPlan) => mapPlans(plan, (each) => rule(each, site)));
  return applyRules(everywhere, root, site, run);
}
