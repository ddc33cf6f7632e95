import type { Attribute } from '../plan/expression.js';
import type { LogicalPlan } from '../plan/logical-plan.js';
import { allNodes, columnsReadBy, isSharedScan, mapPlans } from '../plan/shared-plan.js';
import type { ColumnStatistics, FileSource, Source } from '../plan/source.js';
import { columnsOf } from '../plan/walk-expression.js';
import { expressionsOf, transformPlanUp } from '../plan/walk-plan.js';

type Statistics = ReadonlyMap<string, ColumnStatistics>;

/** What can cheaply be found out about the named columns of a table. */
export type FindStatistics = (source: FileSource, names: readonly string[]) => Promise<Statistics>;

/** Gives the scans of a plan with joins the statistics of the columns that it filters, joins or groups by. */
export async function addStatistics(root: LogicalPlan, find: FindStatistics): Promise<LogicalPlan> {
  const nodes = allNodes(root);
  if (!nodes.some(({ kind }) => kind === 'join')) return root;
  const deciding = decidingColumns(nodes);
  const wanted = new Map<FileSource, Set<string>>();
  for (const node of nodes) {
    if (node.kind !== 'scan' || node.source.kind !== 'files') continue;
    const names = node.output.filter(({ id }) => deciding.has(id)).map(({ name }) => name);
    wanted.set(node.source, new Set([...(wanted.get(node.source) ?? []), ...names]));
  }
  const found = new Map<Source, Statistics>();
  await Promise.all([...wanted].map(async ([source, names]) => found.set(source, await find(source, [...names]))));
  return mapPlans(root, (plan) =>
    transformPlanUp(plan, (node) =>
      node.kind === 'scan' && found.has(node.source) ? { ...node, statistics: found.get(node.source) } : node,
    ),
  );
}

/** The ids of the columns that decide how many rows some node gives, and of those that they are made from. */
function decidingColumns(nodes: readonly LogicalPlan[]): Set<number> {
  const deciding = new Set<number>();
  const inputs = new Map<number, Attribute[]>();
  const note = (columns: readonly Attribute[], inputsAt: (position: number) => Attribute[]) => {
    for (const [i, { id }] of columns.entries()) inputs.set(id, [...(inputs.get(id) ?? []), ...inputsAt(i)]);
  };
  for (const node of nodes) {
    const tested =
      node.kind === 'filter' || node.kind === 'join' ? expressionsOf(node) : node.kind === 'aggregate' ? node.keys : [];
    for (const { id } of columnsOf(tested)) deciding.add(id);
    if (node.kind === 'project') note(node.output, (i) => columnsOf([node.expressions[i]]));
    if (node.kind === 'expand') note(node.output, (i) => columnsOf(node.projections.map((row) => row[i])));
    if (node.kind === 'union') note(node.output, (i) => node.children.map((child) => child.output[i]));
    if (!isSharedScan(node)) continue;
    const read = columnsReadBy(node);
    note(node.output, (i) => [read[i]]);
  }
  for (const id of deciding) for (const input of inputs.get(id) ?? []) deciding.add(input.id);
  return deciding;
}
