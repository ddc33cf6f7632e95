import { callSite } from '../functions/resolve-call.js';
import type { CallContext, CallSite } from '../functions/signature.js';
import { withinStack } from '../limits.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { collapseProjections } from './collapse-projections.js';
import { foldConstants } from './fold-constants.js';
import { ignoreUnknowns } from './ignore-unknowns.js';
import { offerFiltersToScans } from './offer-filters-to-scans.js';
import { pruneColumns } from './prune-columns.js';
import { pruneFields } from './prune-fields.js';
import { pushDownFilters } from './push-down-filters.js';
import { pushDownLimits } from './push-down-limits.js';
import { refuseUnreadableColumns } from './refuse-unreadable-columns.js';
import { removeSorts } from './remove-sorts.js';
import { simplifyLogic } from './simplify-logic.js';
import { unwrapCasts } from './unwrap-casts.js';

/** Gives a plan with the same output and the same rows. */
type Rule = (plan: LogicalPlan, site: CallSite) => LogicalPlan;

/** Each rule finishes its work in one pass, so the batches run once, in order. */
const BATCHES: Readonly<Record<string, readonly Rule[]>> = {
  'Drop what nobody reads': [pruneColumns, collapseProjections],
  'Simplify expressions': [foldConstants, simplifyLogic, unwrapCasts],
  'Discard rows early': [pushDownFilters, removeSorts, pushDownLimits],
  'Tidy up': [pruneColumns, collapseProjections, foldConstants, unwrapCasts, ignoreUnknowns],
  'Narrow the scans': [pruneFields, offerFiltersToScans, refuseUnreadableColumns],
};

export function optimize(plan: LogicalPlan, context: CallContext): LogicalPlan {
  const site = callSite(context, { name: 'the query' });
  const rules = Object.values(BATCHES).flat();
  return withinStack(() => rules.reduce((current, rule) => rule(current, site), plan));
}
