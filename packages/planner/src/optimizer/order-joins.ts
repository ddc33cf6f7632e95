import type { Estimate } from '../estimates/estimate.js';
import { estimateFilter } from '../estimates/estimate-filter.js';
import { estimateJoin } from '../estimates/estimate-join.js';
import { estimatePlan } from '../estimates/estimate-plan.js';
import type { CallSite } from '../functions/signature.js';
import { combine, filter, join, pickColumns } from '../plan/build-plan.js';
import { splitCondition } from '../plan/join-keys.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { mapInputs } from '../plan/walk-plan.js';
import { JoinGraph, type Link } from './join-graph.js';

/** Joins of so few rows cost less than a search for their order. */
const FEW_ROWS = 1000;
/** Up to this many parts, every order is tried, which takes 3^n steps. */
const MAX_EXHAUSTIVE = 10;
/** How many joins one query's searches may weigh. The runs that are then left keep the order in which they were written. */
const MAX_TRIALS = 10_000;
/** Once half of those are spent, searches are greedy down to this many parts. */
const MIN_EXHAUSTIVE = 4;
/** Putting a row into a hash table, against looking one up or passing one on. */
const BUILD_COST = 3;

/** Some of a graph's inputs, joined in the best way found so far. */
interface Part {
  readonly inputs: number;
  readonly estimate: Estimate;
  readonly cost: number;
  readonly from?: { readonly left: Part; readonly right: Part; readonly link: Link };
}

/**
 * The rule that gives each run of joins the order that handles the fewest rows. A semi join sinks to where it discards
 * the most. One such rule serves all the plans of a query, which share its budget.
 */
export function joinOrderer() {
  let trials = 0;
  const orderJoins = (plan: LogicalPlan, site: CallSite): LogicalPlan => {
    const visit = (input: LogicalPlan) => orderJoins(input, site);
    const graph = plan.kind === 'join' && trials < MAX_TRIALS ? new JoinGraph(plan) : undefined;
    if (!graph || graph.inputs.length < 3) return mapInputs(plan, visit);
    const isSmall = graph.inputs.every((input) => estimatePlan(input).rows <= FEW_ROWS);
    if (isSmall && site.settings.rewrites === 'auto') return mapInputs(plan, visit);
    const inputs = graph.inputs.map(visit);
    const parts = inputs.map((input, i) => ({ inputs: 1 << i, estimate: estimatePlan(input), cost: 0 }));
    const best = search(parts, 2 * trials < MAX_TRIALS ? MAX_EXHAUSTIVE : MIN_EXHAUSTIVE, (a, b, estimate) => {
      trials++;
      return joined(a, b, graph, estimate);
    });
    return pickColumns(build(best, inputs, site), plan.output);
  };
  return orderJoins;
}

/** Weighs the join of two parts, if they may be joined. `estimate` is that of another order of the same inputs. */
type Trial = (a: Part, b: Part, estimate?: Estimate) => Part | undefined;

/** Joins greedily, the smallest result first, until few enough parts are left to try every order of them. */
function search(start: readonly Part[], exhaustive: number, trial: Trial): Part {
  const pairsWith = (part: Part, others: readonly Part[]) => others.flatMap((other) => trial(part, other) ?? []);
  let parts = start;
  let candidates: Part[] | undefined;
  for (;;) {
    const best = parts.length <= exhaustive ? cheapestOrder(parts, trial) : undefined;
    if (best) return best;
    candidates ??= parts.flatMap((part, i) => pairsWith(part, parts.slice(i + 1)));
    const next = smallestOf(candidates);
    const isApart = ({ inputs }: Part) => (inputs & next.inputs) === 0;
    const rest = parts.filter(isApart);
    candidates = [...candidates.filter(isApart), ...pairsWith(next, rest)];
    parts = [...rest, next];
  }
}

/** Dynamic programming over the sets of parts. It finds nothing where only a cross join would connect them. */
function cheapestOrder(parts: readonly Part[], trial: Trial): Part | undefined {
  const best = new Array<Part | undefined>(1 << parts.length).fill(undefined);
  for (const [i, part] of parts.entries()) best[1 << i] = part;
  for (let set = 3; set < best.length; set++) {
    for (let some = (set - 1) & set; some > (set ^ some); some = (some - 1) & set) {
      const a = best[some];
      const b = best[set ^ some];
      const known = best[set];
      if (!a || !b || (known && a.cost + b.cost + known.estimate.rows >= known.cost)) continue;
      const part = trial(a, b, known?.estimate);
      if (part && !isCross(part) && (!known || part.cost < known.cost)) best[set] = part;
    }
  }
  return best.at(-1);
}

function smallestOf(candidates: readonly Part[]): Part {
  const linked = candidates.filter((part) => !isCross(part));
  const size = ({ estimate, from }: Part) =>
    from && !from.link.fixed && from.link.keys.length === 0
      ? from.left.estimate.rows * from.right.estimate.rows
      : estimate.rows;
  return (linked.length > 0 ? linked : candidates).reduce((best, part) => (size(part) < size(best) ? part : best));
}

const isCross = ({ from }: Part) =>
  from?.link.fixed === undefined && from?.link.keys.length === 0 && from.link.others.length === 0;

function joined(a: Part, b: Part, graph: JoinGraph, estimate?: Estimate): Part | undefined {
  const comesFirst =
    graph.isFixed(b.inputs) || (!graph.isFixed(a.inputs) && (a.inputs & -a.inputs) < (b.inputs & -b.inputs));
  const [left, right] = comesFirst ? [a, b] : [b, a];
  const link = graph.link(left.inputs, right.inputs);
  if (!link) return undefined;
  const { fixed } = link;
  const condition = fixed ? splitCondition(fixed) : link;
  const direct = () => estimateJoin(fixed?.type ?? 'inner', left.estimate, right.estimate, condition);
  const result = estimate ?? estimateFilter(direct(), fixed ? link.others : []);
  const [few, many] = [Math.min(a.estimate.rows, b.estimate.rows), Math.max(a.estimate.rows, b.estimate.rows)];
  const own = (condition.keys.length > 0 ? BUILD_COST * few + many : few * many) + result.rows;
  return { inputs: a.inputs | b.inputs, estimate: result, cost: a.cost + b.cost + own, from: { left, right, link } };
}

function build({ inputs, from }: Part, plans: readonly LogicalPlan[], site: CallSite): LogicalPlan {
  if (!from) return plans[Math.log2(inputs)];
  const [left, right] = [build(from.left, plans, site), build(from.right, plans, site)];
  const { fixed, keys, others } = from.link;
  if (fixed) return filter(join(fixed.type, left, right, fixed), combine('and', others, site));
  const equalities = keys.map((key) => site.call(key.nullSafe ? '<=>' : '=', key.left, key.right));
  return join('inner', left, right, { condition: combine('and', [...equalities, ...others], site) });
}
