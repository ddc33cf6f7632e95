import type { Expression } from '../plan/expression.js';
import { otherSide } from '../plan/join-keys.js';
import { fingerprint } from '../plan/walk-expression.js';
import type { HashJoin, PhysicalPlan } from './physical-plan.js';
import { isBroadcast } from './task-inputs.js';

/** For each key by which an earlier shuffle has dealt the rows out, the fingerprints of the expressions that equal it. */
type Clustering = readonly (readonly string[])[];

/**
 * If rows that agree on `keys` are in one partition already: the positions of the keys that they were hashed by, in
 * the order of the hash.
 */
export function hashedKeysOf(node: PhysicalPlan, keys: readonly Expression[]): number[] | undefined {
  const clustering = clusteringOf(node);
  const wanted = clustering ? keys.map((key) => fingerprint(key)) : [];
  const positions = clustering?.map((equals) => wanted.findIndex((key) => equals.includes(key)));
  return positions?.includes(-1) ? undefined : positions;
}

function clusteringOf(node: PhysicalPlan): Clustering | undefined {
  switch (node.kind) {
    case 'exchange':
      return node.partitioning.kind === 'hash' ? node.partitioning.keys.map((key) => [fingerprint(key)]) : undefined;
    case 'filter':
    case 'sort':
    case 'window':
    case 'generate':
      return clusteringOf(node.child);
    case 'project':
      return alsoAs(clusteringOf(node.child), node.expressions, node.output);
    case 'hashAggregate':
      return alsoAs(clusteringOf(node.child), node.keys, node.output);
    case 'hashJoin':
      return clusteringOfJoin(node);
    default:
      return undefined;
  }
}

/** A side whose columns may be padded with NULLs is no longer clustered by them. */
function clusteringOfJoin(join: HashJoin): Clustering | undefined {
  if (join.type === 'full') return undefined;
  const side = isBroadcast(join[join.build]) ? otherSide(join.build) : join.type === 'right' ? 'right' : 'left';
  const clustering = clusteringOf(join[side]);
  if (join.type !== 'inner') return clustering;
  const [own, others] = [side, otherSide(side)].map((each) => join.keys.map((key) => key[each]));
  return alsoAs(clustering, own, others);
}

/** Given that each of `expressions` equals the alias in its position. */
function alsoAs(
  clustering: Clustering | undefined,
  expressions: readonly Expression[],
  aliases: readonly Expression[],
) {
  const known = clustering ? expressions.map((each) => fingerprint(each)) : [];
  return clustering?.map((equals) => [
    ...new Set([...equals, ...known.flatMap((each, i) => (equals.includes(each) ? [fingerprint(aliases[i])] : []))]),
  ]);
}
