import { conjunctsOf } from '../plan/build-plan.js';
import type { Expression } from '../plan/expression.js';
import { splitCondition } from '../plan/join-keys.js';
import { type Aggregate, type LogicalPlan, rangeLength, type Scan, type Union } from '../plan/logical-plan.js';
import { columnsReadBy, isSharedScan } from '../plan/shared-plan.js';
import type { ColumnStatistics } from '../plan/source.js';
import {
  type ColumnEstimate,
  columnOfTable,
  type Estimate,
  estimateOf,
  estimateValues,
  type Table,
} from './estimate.js';
import { estimateFilter } from './estimate-filter.js';
import { estimateJoin } from './estimate-join.js';
import { COLLECTION_LENGTH, storedRows } from './type-sizes.js';

/** Where no statistics tell. It leans low: too many partitions cost less than too few. */
const ROWS_PER_GROUP = 4;

const known = new WeakMap<LogicalPlan, Estimate>();

export function estimatePlan(plan: LogicalPlan): Estimate {
  const estimate = known.get(plan) ?? derive(plan);
  known.set(plan, estimate);
  return estimate;
}

export const estimateRows = (plan: LogicalPlan) => estimatePlan(plan).rows;

function derive(plan: LogicalPlan): Estimate {
  switch (plan.kind) {
    case 'scan':
      return estimateScan(plan);
    case 'range': {
      const rows = Number(rangeLength(plan));
      const ends = [Number(plan.start), Number(plan.start) + (rows - 1) * Number(plan.step)];
      return ofTable(plan, rows, () => ({ distinct: rows, min: Math.min(...ends), max: Math.max(...ends) }));
    }
    case 'values':
      return ofTable(plan, plan.rows.length, () => undefined);
    case 'union':
      return estimateUnion(plan);
    case 'join':
      return estimateJoin(plan.type, estimatePlan(plan.left), estimatePlan(plan.right), splitCondition(plan));
  }
  const input = estimatePlan(plan.child);
  switch (plan.kind) {
    case 'filter':
      return estimateFilter(input, conjunctsOf(plan.condition));
    case 'project':
      return computed(plan, plan.expressions, input, input.rows);
    case 'generate':
      return estimateOf(input.rows * COLLECTION_LENGTH, input.column);
    case 'expand':
      return computed(plan, plan.projections[0] ?? [], input, input.rows * plan.projections.length);
    case 'aggregate':
      return estimateGroups(plan, input);
    case 'limit':
      return estimateOf(Math.min(plan.limit, input.rows), input.column);
    case 'window':
    case 'sort':
    case 'repartition':
      return input;
  }
}

/** An estimate whose columns are worked out from their positions in the plan's output. */
function byPosition(plan: LogicalPlan, rows: number, find: (position: number) => ColumnEstimate | undefined) {
  let positions: Map<number, number> | undefined;
  return estimateOf(rows, (id) => {
    positions ??= new Map(plan.output.map((column, i) => [column.id, i]));
    const position = positions.get(id);
    return position === undefined ? undefined : find(position);
  });
}

function ofTable(plan: LogicalPlan, rows: number, statisticsAt: (position: number) => ColumnStatistics | undefined) {
  const table = { rows };
  return byPosition(plan, rows, (i) => columnOfTable(plan.output[i].id, table, statisticsAt(i)));
}

const computed = (plan: LogicalPlan, expressions: readonly Expression[], input: Estimate, rows: number) =>
  byPosition(plan, rows, (i) => expressions[i] && estimateValues(expressions[i], input));

function estimateScan(scan: Scan): Estimate {
  if (!isSharedScan(scan))
    return ofTable(scan, storedRows(scan.source), (i) => scan.statistics?.get(scan.output[i].name));
  const shared = estimatePlan(scan.source.plan);
  return computed(scan, columnsReadBy(scan), shared, shared.rows);
}

/** The children's columns are taken to draw on the same values. */
function estimateUnion(union: Union): Estimate {
  const rows = union.children.reduce((sum, child) => sum + estimateRows(child), 0);
  return ofTable(union, rows, (i) => {
    const parts = union.children.map((child) => estimateValues(child.output[i], estimatePlan(child)));
    if (!parts.every(({ isKnown }) => isKnown)) return undefined;
    return { distinct: parts.reduce((most, { distinct }) => Math.max(most, distinct), parts.length) };
  });
}

function estimateGroups(plan: Aggregate, input: Estimate): Estimate {
  const keys = plan.keys.map((key) => estimateValues(key, input));
  const byTable = new Map<Table, number>();
  for (const {
    lineage: [{ table }],
    distinct,
  } of keys)
    byTable.set(table, Math.min(table.rows, (byTable.get(table) ?? 1) * distinct));
  const copies = plan.child.kind === 'expand' ? plan.child.projections.length : 1;
  const combinations = [...byTable.values()].reduce((product, each) => product * each, copies);
  const most = keys.every(({ isKnown }) => isKnown) ? input.rows : Math.ceil(input.rows / ROWS_PER_GROUP);
  const rows = keys.length === 0 ? 1 : Math.min(combinations, most);
  const table = { rows };
  return byPosition(plan, rows, (i) => {
    if (i >= keys.length) return columnOfTable(plan.output[i].id, table);
    return keys[i].isKnown ? keys[i] : { ...keys[i], domain: Math.min(keys[i].domain, Math.max(1, rows)) };
  });
}
