// A plan that several others read is a source, like a table. To each rule it is a scan, which takes the reader's
// filters and gives only its columns, and no walk of a plan meets it more than once.
import type { Schema } from '../types/data-type.js';
import { type Attribute, newAttribute } from './expression.js';
import type { LogicalPlan, Scan } from './logical-plan.js';
import type { SharedPlan } from './source.js';
import { nodesIn, transformPlanUp } from './walk-plan.js';

export type SharedScan = Scan & { readonly source: SharedPlan };

export const isSharedScan = (plan: LogicalPlan): plan is SharedScan =>
  plan.kind === 'scan' && plan.source.kind === 'shared';

/**
 * Gives the way to make scans of the plan's rows: as the given columns, one for each of its own, or as new ones.
 * `known` names its first columns.
 */
export function share(plan: LogicalPlan, known: Schema = []): (output?: readonly Attribute[]) => SharedScan {
  const taken = new Set<string>();
  const schema = plan.output.map(({ name, type, nullable }, position) => {
    let unique = known[position]?.name ?? name;
    while (taken.has(unique)) unique += `_${position}`;
    taken.add(unique);
    return { name: unique, type, nullable };
  });
  const source: SharedPlan = { kind: 'shared', schema, plan };
  return (output = schema.map(newAttribute)) => ({
    kind: 'scan',
    source,
    filters: [],
    output: output.map((column, i) => ({ ...column, name: schema[i].name })),
  });
}

/** For each column of the scan, that of the shared plan which it reads. */
export function columnsReadBy({ source, output }: SharedScan): Attribute[] {
  const byName = new Map(source.schema.map(({ name }, i) => [name, source.plan.output[i]]));
  return output.map(({ name }) => byName.get(name) as Attribute);
}

export const sharedScansIn = (plan: LogicalPlan) => nodesIn(plan).filter(isSharedScan);

/** The nodes of the plan and of every plan that it shares, each once. */
export function allNodes(root: LogicalPlan): LogicalPlan[] {
  const plans = new Set([root]);
  for (const plan of plans) for (const { source } of sharedScansIn(plan)) plans.add(source.plan);
  return [...plans].flatMap(nodesIn);
}

/** Maps the plan and each that it shares, those first, having put `replacements` in their places. */
export function mapPlans(
  root: LogicalPlan,
  rule: (plan: LogicalPlan) => LogicalPlan,
  replacements?: ReadonlyMap<SharedPlan, SharedPlan>,
): LogicalPlan {
  const mapped = new Map<SharedPlan, SharedPlan>();
  const mapSource = (original: SharedPlan) => {
    const source = replacements?.get(original) ?? original;
    const plan = map(source.plan);
    return plan === source.plan ? source : { ...source, plan };
  };
  const map = (plan: LogicalPlan): LogicalPlan =>
    rule(
      transformPlanUp(plan, (node) => {
        if (!isSharedScan(node)) return node;
        const source = mapped.get(node.source) ?? mapSource(node.source);
        mapped.set(node.source, source);
        return source === node.source ? node : { ...node, source };
      }),
    );
  return map(root);
}
