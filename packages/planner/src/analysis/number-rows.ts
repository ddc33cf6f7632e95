import { aggregateCall } from '../functions/aggregate-call.js';
import type { CallSite } from '../functions/signature.js';
import { define } from '../plan/build-plan.js';
import type { Attribute, Expression, SortKey } from '../plan/expression.js';
import { type LogicalPlan, RUNNING_FRAME } from '../plan/logical-plan.js';

/** Adds each row's position, from 1, among the rows with the same keys. */
export function numberRows(
  child: LogicalPlan,
  partitionBy: readonly Expression[],
  orderBy: readonly SortKey[],
  site: CallSite,
): { plan: LogicalPlan; position: Attribute } {
  const call = aggregateCall('row_number', [], site);
  const position = define('position', call).attribute;
  const functions = [{ call, distinct: false, frame: RUNNING_FRAME }];
  const output = [...child.output, position];
  return { plan: { kind: 'window', child, partitionBy, orderBy, functions, output }, position };
}
