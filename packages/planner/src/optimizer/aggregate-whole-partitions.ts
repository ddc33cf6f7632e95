import { estimateRows } from '../estimates/estimate-plan.js';
import { roleOf } from '../functions/registry.js';
import type { CallSite } from '../functions/signature.js';
import { aggregate, bindings, combine, define, join, pickColumns, replaceColumns } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { LogicalPlan, Window } from '../plan/logical-plan.js';
import { share } from '../plan/shared-plan.js';
import { isVolatile } from '../plan/walk-expression.js';
import { mapAggregateCall, transformPlanUp } from '../plan/walk-plan.js';

/** Sorting fewer rows costs less than the further stages. */
const MIN_ROWS = 20_000;

/** A window of aggregates over whole partitions becomes a GROUP BY that is joined back to its rows, with no sort. */
export const aggregateWholePartitions = (plan: LogicalPlan, site: CallSite): LogicalPlan =>
  transformPlanUp(plan, (node) => {
    if (node.kind !== 'window' || !takesWholePartitions(node)) return node;
    return site.settings.rewrites === 'always' || estimateRows(node.child) >= MIN_ROWS ? joinedBack(node, site) : node;
  });

const takesWholePartitions = ({ partitionBy, orderBy, functions }: Window) =>
  orderBy.length === 0 &&
  !partitionBy.some(isVolatile) &&
  functions.every(
    ({ call, frame }) =>
      roleOf(call) === 'aggregate' && frame.start.kind === 'unbounded' && frame.end.kind === 'unbounded',
  );

function joinedBack({ child, partitionBy, functions, output }: Window, site: CallSite): LogicalPlan {
  const read = share(child);
  const copy = read();
  const columns = bindings(child.output, copy.output);
  const overCopy = (expression: Expression) => replaceColumns(expression, columns);
  const keys = partitionBy.map((key) => define('key', overCopy(key)));
  const calls = functions.map((each, i) => ({
    attribute: output[child.output.length + i],
    call: mapAggregateCall(each, overCopy),
  }));
  const terms = partitionBy.map((key, i) => site.call('<=>', key, keys[i].attribute));
  const joined = join('inner', read(child.output), aggregate(copy, keys, calls), {
    condition: combine('and', terms, site),
  });
  return pickColumns(joined, output);
}
