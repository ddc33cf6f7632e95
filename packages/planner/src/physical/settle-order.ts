// A hash shuffle leaves rows in an order that depends on the number of partitions. Where that order would show in a
// result (ties in a sort, a LIMIT, `first`, `row_number`), a few columns travel with the rows to settle it: the keys of
// an aggregation, and the ordinal that a row had before it was shuffled into a join.
import { leadingSideOf } from '../estimates/join-sides.js';
import { traitsOf } from '../functions/aggregate-state.js';
import { roleOf } from '../functions/registry.js';
import type { CallSite } from '../functions/signature.js';
import { appendColumns, asNullable, define, idsOf, pickColumns, project } from '../plan/build-plan.js';
import { type Attribute, type Expression, literal, newAttribute, type SortKey } from '../plan/expression.js';
import { otherSide } from '../plan/join-keys.js';
import type { Aggregate, Join, LogicalPlan, Union, Window, WindowCall } from '../plan/logical-plan.js';
import { isSharedScan, type SharedScan, share } from '../plan/shared-plan.js';
import type { SharedPlan } from '../plan/source.js';
import { INT, sameType } from '../types/data-type.js';

/** A plan with the original's columns, and then those of the keys that it lacked. */
interface Settled {
  readonly plan: LogicalPlan;
  /** Rows that agree on these come in a fixed order. Without any, all rows do. */
  readonly keys: readonly Attribute[];
}

export const ascending = (expression: Expression): SortKey => ({ expression, descending: false, nullsFirst: true });

export const settleOrder = (plan: LogicalPlan, site: CallSite) => new Settler(site).visit(plan, false).plan;

/** The keys that are not among the expressions. */
function beyond(expressions: readonly Expression[], keys: readonly Attribute[]): Attribute[] {
  const ids = idsOf(expressions.filter((each) => each.kind === 'column'));
  return keys.filter(({ id }) => !ids.has(id));
}

const withKeys = (columns: readonly Attribute[], keys: readonly Attribute[]) => [...columns, ...beyond(columns, keys)];

const sorted = ({ plan, keys }: Settled): LogicalPlan =>
  keys.length === 0
    ? plan
    : { kind: 'sort', child: plan, order: keys.map(ascending), global: true, output: plan.output };

function seesTies({ call, frame }: WindowCall): boolean {
  if (['rank', 'dense_rank', 'percent_rank', 'cume_dist'].includes(call.name)) return false;
  const takesPeers = frame.unit === 'range' || (frame.start.kind === 'unbounded' && frame.end.kind === 'unbounded');
  return !takesPeers || roleOf(call) !== 'aggregate' || traitsOf(call).seesOrder === true;
}

class Settler {
  private readonly shared = new Map<SharedPlan, Settled & { source: SharedPlan }>();

  constructor(private readonly site: CallSite) {}

  /** Gives no keys unless the plan's order `shows`. */
  visit(plan: LogicalPlan, shows: boolean): Settled {
    switch (plan.kind) {
      case 'scan':
        return isSharedScan(plan) ? this.sharedScan(plan, shows) : { plan, keys: [] };
      case 'range':
      case 'values':
        return { plan, keys: [] };
      case 'union':
        return this.union(plan, shows);
      case 'join':
        return this.join(plan, shows);
      case 'aggregate':
        return { plan: this.aggregate(plan), keys: shows ? plan.output.slice(0, plan.keys.length) : [] };
      case 'window':
        return this.window(plan, shows);
      case 'limit': {
        const child = sorted(this.visit(plan.child, true));
        return { plan: pickColumns({ ...plan, child, output: child.output }, plan.output), keys: [] };
      }
      case 'sort': {
        const { plan: child, keys } = this.visit(plan.child, plan.global);
        const ties = beyond(
          plan.order.map(({ expression }) => expression),
          keys,
        );
        const order = [...plan.order, ...ties.map(ascending)];
        return { plan: pickColumns({ ...plan, child, order, output: child.output }, plan.output), keys: [] };
      }
      // A query that lays out its own partitions, with DISTRIBUTE BY or SORT BY, asks to see them.
      case 'repartition':
        return { plan: { ...plan, child: this.visit(plan.child, false).plan }, keys: [] };
    }
    const { plan: child, keys } = this.visit(plan.child, shows);
    switch (plan.kind) {
      case 'filter':
        return { plan: { ...plan, child, output: withKeys(plan.output, keys) }, keys };
      case 'project': {
        const added = beyond(plan.expressions, keys);
        const [expressions, output] = [
          [...plan.expressions, ...added],
          [...plan.output, ...added],
        ];
        const renamed = new Map(expressions.map((each, i) => [each.kind === 'column' && each.id, output[i]]));
        return { plan: { ...plan, child, expressions, output }, keys: keys.map((key) => renamed.get(key.id) ?? key) };
      }
      case 'generate': {
        const added = beyond(plan.kept, keys);
        const node = { ...plan, child, kept: [...added, ...plan.kept], output: [...added, ...plan.output] };
        return { plan: pickColumns(node, [...plan.output, ...added]), keys };
      }
      case 'expand': {
        const copies = keys.map(newAttribute);
        const projections = plan.projections.map((row) => [...row, ...keys]);
        return { plan: { ...plan, child, projections, output: [...plan.output, ...copies] }, keys: copies };
      }
    }
  }

  /** A shared plan is settled once, for the readers that see its order and those that do not. */
  private sharedScan(scan: SharedScan, shows: boolean): Settled {
    const settle = () => {
      const settled = this.visit(scan.source.plan, true);
      return { ...settled, source: share(settled.plan, scan.source.schema)().source };
    };
    const { plan, keys: inner, source } = this.shared.get(scan.source) ?? settle();
    this.shared.set(scan.source, { plan, keys: inner, source });
    const keys = (shows ? inner : []).map((key) => {
      const field = source.schema[plan.output.findIndex(({ id }) => id === key.id)];
      return scan.output.find(({ name }) => name === field.name) ?? newAttribute(field);
    });
    return { plan: { ...scan, source, output: withKeys(scan.output, keys) }, keys };
  }

  /** A sort is the last resort: `first` and its like can compare the keys as they go. */
  private aggregate(plan: Aggregate): Aggregate {
    const traits = plan.aggregates.map(({ call }) => traitsOf(call));
    const input = this.visit(
      plan.child,
      traits.some(({ seesOrder }) => seesOrder),
    );
    const keys = beyond(plan.keys, input.keys);
    if (keys.length === 0) return { ...plan, child: input.plan };
    if (traits.some(({ seesOrder, inOrderOf }) => seesOrder && !inOrderOf))
      return { ...plan, child: sorted({ plan: input.plan, keys }) };
    const aggregates = plan.aggregates.map((each, i) => traits[i].inOrderOf?.(each, keys, this.site) ?? each);
    return { ...plan, child: input.plan, aggregates };
  }

  private window(plan: Window, shows: boolean): Settled {
    const breaksTies = plan.functions.some(seesTies);
    const input = this.visit(plan.child, shows || breaksTies);
    const computed = shows
      ? plan.partitionBy.filter(({ kind }) => kind !== 'column').map((key) => define('key', key))
      : [];
    const child = appendColumns(input.plan, computed);
    const ties = beyond([...plan.partitionBy, ...plan.orderBy.map(({ expression }) => expression)], input.keys);
    const partitions = [
      ...plan.partitionBy.filter((key) => key.kind === 'column'),
      ...computed.map(({ attribute }) => attribute),
    ];
    const keys = shows ? withKeys(partitions, breaksTies ? [] : input.keys) : [];
    const output = [...child.output, ...plan.output.slice(plan.child.output.length)];
    const node = { ...plan, child, output, tieBreakers: breaksTies ? ties.map(ascending) : [] };
    return { plan: pickColumns(node, withKeys(plan.output, keys)), keys };
  }

  /** The ordinals give a shuffled join the order that it would have had with a broadcast. */
  private join(plan: Join, shows: boolean): Settled {
    const leading = leadingSideOf(plan);
    const hasManyMatches = ['inner', 'left', 'right', 'full'].includes(plan.type);
    const input = (side: 'left' | 'right', isNumbered: boolean): Settled => {
      const settled = this.visit(plan[side], shows && (side === leading || hasManyMatches));
      if (!shows || !isNumbered) return settled;
      const ordinal = define('ordinal', this.site.call('monotonically_increasing_id'));
      return { plan: appendColumns(settled.plan, [ordinal]), keys: [...settled.keys, ordinal.attribute] };
    };
    const first = input(leading, !plan.method?.isBroadcast);
    const second = input(otherSide(leading), plan.type === 'full');
    const keys = [
      ...(plan.type === 'full' ? first.keys.map(asNullable) : first.keys),
      ...(plan.type === 'inner' ? second.keys : second.keys.map(asNullable)),
    ];
    const sides = { [leading]: first.plan, [otherSide(leading)]: second.plan };
    return { plan: { ...plan, ...sides, output: withKeys(plan.output, keys) }, keys };
  }

  /** The keys are each child's number, then columns that the children share out among their own keys by type. */
  private union(plan: Union, shows: boolean): Settled {
    const inputs = plan.children.map((child) => this.visit(child, shows));
    if (inputs.every(({ keys }) => keys.length === 0))
      return { plan: { ...plan, children: inputs.map((input) => input.plan) }, keys: [] };
    const slots: Attribute[] = [];
    const placed = inputs.map(({ keys }) => {
      const own: Attribute[] = [];
      for (const key of keys) {
        const free = slots.findIndex(({ type }, i) => i >= own.length && sameType(type, key.type));
        own[free < 0 ? slots.push(newAttribute({ ...key, nullable: true })) - 1 : free] = key;
      }
      return own;
    });
    const children = inputs.map((input, index) => {
      const keys = [literal(index, INT), ...slots.map(({ type }, i) => placed[index][i] ?? literal(null, type))];
      const columns = plan.children[index].output.map((attribute) => ({ attribute, expression: attribute }));
      return project(input.plan, [...columns, ...keys.map((key) => define('key', key))]);
    });
    const keys = [newAttribute({ name: 'branch', type: INT, nullable: false }), ...slots];
    return { plan: { ...plan, children, output: [...plan.output, ...keys] }, keys };
  }
}
