import { PartwiseError } from '../../errors.js';
import type { SortKey } from '../../plan/expression.js';
import type { CallSite } from '../signature.js';

export const withinGroupError = (subclass: string, reason: string, { name, origin }: CallSite) =>
  new PartwiseError(`INVALID_WITHIN_GROUP_EXPRESSION.${subclass}`, `${name} ${reason}.`, { origin });

export function refuseDistinct(site: CallSite): void {
  if (site.distinct) throw withinGroupError('DISTINCT_UNSUPPORTED', 'takes no DISTINCT', site);
}

/** The one key of a function that takes its values from WITHIN GROUP. */
export function onlySortKey(site: CallSite): SortKey {
  refuseDistinct(site);
  const keys = site.withinGroup;
  if (!keys) throw withinGroupError('WITHIN_GROUP_MISSING', 'needs WITHIN GROUP (ORDER BY value)', site);
  if (keys.length === 1) return keys[0];
  throw withinGroupError('WRONG_NUM_ORDERINGS', `orders by one value, not ${keys.length}`, site);
}
