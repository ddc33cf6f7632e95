// Within a stage, a running join hands its keys to the scan beneath it. This rule carries them further: to the scans
// beneath a shuffle, an aggregation or another join's table, which would otherwise have finished first.
import { estimateBytes } from '../estimates/estimate-bytes.js';
import { estimateRows } from '../estimates/estimate-plan.js';
import { broadcastSideOf, MAX_BROADCAST_BYTES } from '../estimates/join-sides.js';
import type { CallSite } from '../functions/signature.js';
import { bindings, idsOf, join, pickColumns, readsOnly, replaceColumns } from '../plan/build-plan.js';
import type { Attribute, Expression } from '../plan/expression.js';
import { otherSide, type Side, splitCondition } from '../plan/join-keys.js';
import type { Join, LogicalJoinType, LogicalPlan } from '../plan/logical-plan.js';
import { isSharedScan, share } from '../plan/shared-plan.js';
import { columnsOf, isVolatile } from '../plan/walk-expression.js';
import { expressionsOf, mapInputs } from '../plan/walk-plan.js';
import { mayRaise } from './predicates.js';

/** A scan of fewer rows does not repay the stages that reducing it takes. */
const MIN_SCAN_ROWS = 100_000;
/** The semi join must be expected to leave no more than this share of a scan. */
const MAX_SHARE = 0.5;
/** The same for keys that are too many to broadcast, and what each of them then takes in a Bloom filter. */
const MAX_LOSSY_SHARE = 0.25;
const LOSSY_KEY_BYTES = 2;

/** The sides whose rows count only if they have a match. */
const REDUCIBLE: Readonly<Record<LogicalJoinType, readonly Side[]>> = {
  inner: ['left', 'right'],
  semi: ['left', 'right'],
  left: ['right'],
  anti: ['right'],
  single: ['right'],
  exists: ['right'],
  in: ['right'],
  right: ['left'],
  full: [],
};

/** Wraps a scan in a semi join on `key`, or leaves it as it is. */
type Reducer = (scan: LogicalPlan, key: Expression) => LogicalPlan;

/** Computes the smaller side of a join first, and semi-joins the scans of the larger side with its keys. */
export function reduceJoinInputs(root: LogicalPlan, site: CallSite): LogicalPlan {
  const { rewrites, broadcastThreshold: limit = MAX_BROADCAST_BYTES } = site.settings;
  const pays = (scan: LogicalPlan, reduced: Join) =>
    estimateRows(scan) >= Math.max(MIN_SCAN_ROWS, 2 * estimateRows(reduced.right)) &&
    estimateRows(reduced) <= (reduced.isLossy ? MAX_LOSSY_SHARE : MAX_SHARE) * estimateRows(scan) &&
    LOSSY_KEY_BYTES * estimateRows(reduced.right) <= limit;

  /** The right sides of the semi joins that this rule has added. */
  const keyLists = new Set<LogicalPlan>();
  const visit = (plan: LogicalPlan): LogicalPlan => {
    if (plan.kind !== 'join' || keyLists.has(plan.right)) return mapInputs(plan, visit);
    const large = estimateRows(plan.left) > estimateRows(plan.right) ? 'left' : 'right';
    if (!REDUCIBLE[plan.type].includes(large)) return mapInputs(plan, visit);
    const small = otherSide(large);
    const source = visit(plan[small]);
    const read = share(source);
    let target = plan[large];
    for (const key of splitCondition(plan).keys) {
      if (key.nullSafe || mayRaise(key.left) || mayRaise(key.right)) continue;
      const reducer: Reducer = (scan, own) => {
        const copy = read();
        const theirs = replaceColumns(key[small], bindings(source.output, copy.output));
        const keys = pickColumns(copy, columnsOf([theirs]));
        keyLists.add(keys);
        const exact = join('semi', scan, keys, { condition: site.call('=', own, theirs) });
        const reduced = { ...exact, isLossy: estimateBytes(keys) > limit };
        return rewrites === 'always' || pays(scan, reduced) ? reduced : scan;
      };
      target = reduce(target, key[large], broadcastSideOf(plan, limit) === small, { reducer, limit });
    }
    const kept = target === plan[large] ? source : read(source.output);
    return { ...plan, [small]: kept, [large]: visit(target) };
  };
  return visit(root);
}

/** Takes the key down to the scans that it comes from. `inStage` holds for as long as the join can reach them itself. */
function reduce(
  plan: LogicalPlan,
  key: Expression,
  inStage: boolean,
  context: { readonly reducer: Reducer; readonly limit: number },
): LogicalPlan {
  if (expressionsOf(plan).some(isVolatile)) return plan;
  const leaf = plan.kind === 'filter' ? plan.child : plan;
  if (leaf.kind === 'scan' || leaf.kind === 'range')
    return inStage || isSharedScan(leaf) ? plan : context.reducer(plan, key);

  /** Goes on where the key reads only `columns`, which the input gives as `values`. */
  const into = (input: LogicalPlan, stays: boolean, columns: readonly Attribute[], values?: readonly Expression[]) => {
    const below = values ? replaceColumns(key, bindings(columns, values)) : key;
    const passes = readsOnly(key, idsOf(columns)) && !mayRaise(below) && columnsOf([below]).length > 0;
    return passes ? reduce(input, below, inStage && stays, context) : input;
  };
  return mapInputs(plan, (input, index) => {
    switch (plan.kind) {
      case 'filter':
        return into(input, true, plan.output);
      case 'project':
        return into(input, true, plan.output, plan.expressions);
      case 'aggregate':
        return into(input, false, plan.output.slice(0, plan.keys.length), plan.keys);
      case 'window':
        return into(
          input,
          false,
          plan.partitionBy.filter((each) => each.kind === 'column'),
        );
      case 'generate':
        return into(input, false, plan.kept);
      case 'sort':
        return into(input, false, plan.output);
      case 'union':
        return into(input, false, plan.output, input.output);
      case 'join': {
        const side = index === 0 ? 'left' : 'right';
        const isPadded =
          plan.type !== 'inner' && (plan.type === 'full' || (side === 'left') === (plan.type === 'right'));
        return isPadded ? input : into(input, broadcastSideOf(plan, context.limit) === otherSide(side), input.output);
      }
      default:
        return input;
    }
  });
}
