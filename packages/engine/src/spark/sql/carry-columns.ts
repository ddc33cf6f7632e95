// A DataFrame's filter or sort may name a column that an earlier step has dropped, which a subquery would hide.
import { sameName } from '#planner/analysis/relation';
import type { UnresolvedPlan as Plan } from '#planner/plan/unresolved-plan';
import { column, type SchemaOf } from './lower-verbs.js';
import { aggregates } from './print-select.js';
import { namesIn } from './search-expressions.js';

/** Carries such columns up to the node, and drops them after it. Undefined if there are none. */
export async function carryColumns(node: Plan, lowered: ReadonlyMap<Plan, Plan>, schemaOf: SchemaOf) {
  if ((node.kind !== 'filter' && node.kind !== 'sort') || node.origin) return undefined;
  const has = async (plan: Plan, name: string) => (await schemaOf(plan)).some((each) => sameName(each.name, name));

  /** The plan with one more column, if it lacks that and can be given it. */
  async function carry(stated: Plan, name: string): Promise<Plan | undefined> {
    const plan = lowered.get(stated) ?? stated;
    if (plan.kind === 'filter' || plan.kind === 'sort') {
      const child = await carry(plan.child, name);
      return child && { ...plan, child };
    }
    if (plan.kind !== 'dropColumns' && plan.kind !== 'select') return undefined;
    if (plan.kind === 'select' && (plan.groupBy || plan.distinct || plan.items.some(aggregates))) return undefined;
    if (await has(plan, name)) return undefined;
    const child = (await has(plan.child, name)) ? plan.child : await carry(plan.child, name);
    if (!child) return undefined;
    if (plan.kind === 'dropColumns') {
      const columns = plan.columns.filter((each) => each.kind !== 'name' || !sameName(each.parts[0], name));
      return columns.length > 0 ? { ...plan, child, columns } : child;
    }
    const takesAll = plan.items.some((item) => item.kind === 'star' && item.qualifier.length === 0 && !item.except);
    return { ...plan, child, items: takesAll ? plan.items : [...plan.items, column(name)] };
  }

  const read = namesIn(node.kind === 'filter' ? [node.condition] : node.order.map(({ expression }) => expression));
  const carried: string[] = [];
  let { child } = node;
  for (const name of new Set(read.map(({ parts }) => parts[0].toLowerCase()))) {
    const wider = await carry(child, name);
    if (wider) carried.push(name);
    child = wider ?? child;
  }
  return carried.length > 0
    ? ({ kind: 'dropColumns', child: { ...node, child }, columns: carried.map(column) } as const)
    : undefined;
}
