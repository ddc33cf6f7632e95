import { estimateRows } from '../estimates/estimate-plan.js';
import { traitsOf } from '../functions/aggregate-state.js';
import type { CallSite } from '../functions/signature.js';
import { aggregate, appendColumns, combine, copyPlan, define, join, pickColumns } from '../plan/build-plan.js';
import { type Attribute, type Call, type Expression, literal } from '../plan/expression.js';
import type { Aggregate, AggregateCall, LogicalPlan } from '../plan/logical-plan.js';
import { share } from '../plan/shared-plan.js';
import { fingerprint, isVolatile } from '../plan/walk-expression.js';
import { callsVolatile, transformPlanUp } from '../plan/walk-plan.js';
import { BOOLEAN } from '../types/data-type.js';
import { pruneColumns } from './prune-columns.js';

/** A filter that keeps less of a scan than this is not run again for each aggregation. */
const MIN_REPEATED_SHARE = 0.25;

interface Result {
  readonly attribute: Attribute;
  readonly call: AggregateCall;
}

/** The groups with some of their results, after columns of its own for the keys. */
interface Branch {
  readonly plan: LogicalPlan;
  readonly keys: readonly Attribute[];
}

/**
 * States DISTINCT calls as two aggregations, the first of which groups by their arguments too, so that removing
 * duplicates is as parallel and spills as well as any GROUP BY. Calls that take different rows are aggregated apart,
 * each from just the columns that it needs, and their groups are joined.
 */
export const splitDistinct = (plan: LogicalPlan, site: CallSite) =>
  transformPlanUp(plan, (node) =>
    node.kind === 'aggregate' && node.aggregates.some(hasDuplicates) ? split(node, site) : node,
  );

const hasDuplicates = ({ call, distinct }: AggregateCall) => distinct && traitsOf(call).distinct === undefined;

/** Calls of one form take the same rows. */
function formOf(aggregate: AggregateCall): string {
  const { call, filter = literal(true, BOOLEAN) } = aggregate;
  return hasDuplicates(aggregate) ? [filter, ...call.args].map((each) => fingerprint(each)).join('\n') : '';
}

function split(node: Aggregate, site: CallSite): LogicalPlan {
  const forms = new Map<string, Result[]>();
  for (const [i, call] of node.aggregates.entries()) {
    const results = forms.get(formOf(call)) ?? [];
    results.push({ call, attribute: node.output[node.keys.length + i] });
    forms.set(formOf(call), results);
  }
  const groupColumns = node.output.slice(0, node.keys.length);
  if (forms.size === 1) return deduplicated(node.child, node.keys, groupColumns, [...forms.values()][0], site);

  const drawn = node.keys.map((key) => (isVolatile(key) ? define('key', key) : undefined));
  const keys = node.keys.map((key, i) => drawn[i]?.attribute ?? key);
  const input = repeatable(
    appendColumns(
      node.child,
      drawn.filter((key) => key !== undefined),
    ),
  );
  const branches = [...forms].map(([form, results], index): Branch => {
    const definitions = groupColumns.map((attribute, i) => ({ attribute, expression: keys[i] }));
    const whole = form
      ? deduplicated(input, keys, groupColumns, results, site)
      : aggregate(input, definitions, results);
    const { plan } = copyPlan(withoutPick(pruneColumns(whole)));
    const own = index === 0 ? groupColumns : plan.output.slice(0, keys.length);
    return { plan: { ...plan, output: [...own, ...results.map(({ attribute }) => attribute)] }, keys: own };
  });
  return pickColumns(joined(branches, site).plan, node.output);
}

const withoutPick = (plan: LogicalPlan) => (plan.kind === 'project' ? plan.child : plan);

/** For calls of one form. Rows that fail its filter still make their groups. */
function deduplicated(
  child: LogicalPlan,
  keys: readonly Expression[],
  groupColumns: readonly Attribute[],
  results: readonly Result[],
  site: CallSite,
): Aggregate {
  const { call, filter } = results[0].call;
  const named = (each: Expression) => define(each.kind === 'column' ? each.name : 'value', each);
  const groups = keys.map((key, i) => define(groupColumns[i].name, key));
  // An argument must not be evaluated for a row that the filter rejects.
  const values = call.args.map((each) =>
    named(filter ? site.call('when', filter, each, literal(null, each.type)) : each),
  );
  const flag = filter && define('included', site.call('coalesce', filter, literal(false, BOOLEAN)));
  const args = values.map(({ attribute }) => attribute);
  return aggregate(
    aggregate(child, [...groups, ...values, ...(flag ? [flag] : [])]),
    groups.map(({ attribute }, i) => ({ attribute: groupColumns[i], expression: attribute })),
    results.map(({ attribute, call }) => ({
      attribute,
      call: { call: { ...call.call, args }, distinct: false, filter: flag?.attribute },
    })),
  );
}

/** The same rows, from a plan of which each copy does little work. */
function repeatable(plan: LogicalPlan): LogicalPlan {
  if (callsVolatile(plan)) return share(plan)(plan.output);
  if (plan.kind === 'expand') return { ...plan, child: repeatable(plan.child) };
  let leaf: LogicalPlan = plan;
  while (leaf.kind === 'project' || leaf.kind === 'filter') leaf = leaf.child;
  const isCheap =
    leaf.kind === 'range' || (leaf.kind === 'scan' && !(leaf.source.kind === 'files' && leaf.source.isText));
  return isCheap && estimateRows(plan) >= MIN_REPEATED_SHARE * estimateRows(leaf) ? plan : share(plan)(plan.output);
}

/** Every branch has every group once. A balanced tree copies each result only a few times. */
function joined(branches: readonly Branch[], site: CallSite): Branch {
  if (branches.length === 1) return branches[0];
  const middle = (branches.length + 1) >> 1;
  const [left, right] = [joined(branches.slice(0, middle), site), joined(branches.slice(middle), site)];
  // A join's keys may be of any type that can be grouped, though `<=>` itself takes no maps.
  const same = site.call('<=>', literal(true, BOOLEAN), literal(true, BOOLEAN)) as Call;
  const terms = left.keys.map((key, i) => ({ ...same, args: [key, right.keys[i]] }));
  const both = join('inner', left.plan, right.plan, { condition: combine('and', terms, site) });
  const output = [...left.plan.output, ...right.plan.output.slice(right.keys.length)];
  return { plan: { ...both, output }, keys: left.keys };
}
