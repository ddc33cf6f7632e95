import type { CallSite } from '../functions/signature.js';
import { bindings, combine, filter, idsOf, pickColumns, replaceColumns } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { columnsReadBy, mapPlans, type SharedScan, sharedScansIn } from '../plan/shared-plan.js';
import type { SharedPlan } from '../plan/source.js';
import { columnsOf, fingerprint } from '../plan/walk-expression.js';
import { mayRaise } from './predicates.js';

/** Optimizes the plan, then each plan that it shares, for just the columns and rows that some reader wants. */
export async function narrowSharedPlans(
  root: LogicalPlan,
  optimize: (plan: LogicalPlan) => Promise<LogicalPlan>,
  site: CallSite,
) {
  const waiting = new Map<SharedPlan, SharedScan[]>();
  const visit = async (plan: LogicalPlan) => {
    const optimized = await optimize(plan);
    for (const scan of sharedScansIn(optimized)) waiting.set(scan.source, [...(waiting.get(scan.source) ?? []), scan]);
    return optimized;
  };
  const top = await visit(root);
  const narrowed = new Map<SharedPlan, SharedPlan>();
  while (waiting.size > 0) {
    // Nothing that is still to come reads the one that nests deepest, so all its readers are known.
    const [source, readers] = [...waiting].reduce((a, b) => (heightOf(b[0]) > heightOf(a[0]) ? b : a));
    waiting.delete(source);
    const read = idsOf(readers.flatMap(columnsReadBy));
    const keep = <Item>(items: readonly Item[]) => items.filter((_, i) => read.has(source.plan.output[i].id));
    const rows = filter(source.plan, combine('and', commonTerms(readers, site), site));
    narrowed.set(source, {
      ...source,
      schema: keep(source.schema),
      plan: await visit(pickColumns(rows, keep(rows.output))),
    });
  }
  return mapPlans(top, (plan) => plan, narrowed);
}

const heights = new WeakMap<SharedPlan, number>();

function heightOf(shared: SharedPlan): number {
  const height =
    heights.get(shared) ??
    sharedScansIn(shared.plan).reduce((most, { source }) => Math.max(most, heightOf(source) + 1), 0);
  heights.set(shared, height);
  return height;
}

/** For each column that every reader tests, the condition that at least one of them passes its value. */
function commonTerms(readers: readonly SharedScan[], site: CallSite): Expression[] {
  const tests = readers.map((reader) => {
    const columns = bindings(reader.output, columnsReadBy(reader));
    const byColumns = new Map<string, Expression[]>();
    for (const term of reader.filters.filter((each) => !mayRaise(each)).map((each) => replaceColumns(each, columns))) {
      const key = columnsOf([term])
        .map(({ id }) => id)
        .join();
      byColumns.set(key, [...(byColumns.get(key) ?? []), term]);
    }
    return byColumns;
  });
  return [...tests[0].keys()].flatMap((key) => {
    const branches = tests.flatMap((each) => combine('and', each.get(key) ?? [], site) ?? []);
    if (branches.length < tests.length) return [];
    return combine('or', [...new Map(branches.map((each) => [fingerprint(each), each])).values()], site) ?? [];
  });
}
