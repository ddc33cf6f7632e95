// How the conditions that a join sets on its input travel down to a scan.
import type { PhysicalPlan, PhysicalScan } from '#planner/physical/physical-plan';
import { expressionsOf } from '#planner/physical/walk-stage';
import type { Attribute, Expression } from '#planner/plan/expression';
import { isVolatile } from '#planner/plan/walk-expression';
import { BOOLEAN } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import type { ScanCondition } from '../storage/tables/sieve.js';
import { keepsUnmatched } from './join/join-side.js';
import { positionsOf } from './projection.js';

/** Those of the conditions on the node's output that can as well be applied to this input of it. */
export function conditionsBelow(
  node: PhysicalPlan,
  input: PhysicalPlan,
  conditions: readonly ScanCondition[],
): ScanCondition[] {
  if (conditions.length === 0 || !passesRowsOn(node, input) || expressionsOf(node).some(isVolatile)) return [];
  return conditions.flatMap((condition) => {
    const sources =
      node.kind === 'project'
        ? positionsOf(condition.columns, node.output).map((i) => node.expressions[i])
        : condition.columns;
    const columns = sources.filter((source) => source.kind === 'column');
    return columns.length === sources.length && !positionsOf(columns, input.output).includes(-1)
      ? [{ ...condition, columns }]
      : [];
  });
}

/** Whether leaving a row out of the input leaves out just the rows that are made of it. */
function passesRowsOn(node: PhysicalPlan, input: PhysicalPlan): boolean {
  if (node.kind === 'hashJoin') return input !== node[node.build] && !keepsUnmatched(node, node.build);
  return node.kind === 'project' || node.kind === 'filter' || node.kind === 'generate';
}

/** The scan, with the conditions' ranges among the filters by which it skips parts of files. */
export function withRanges(scan: PhysicalScan, conditions: readonly ScanCondition[]): PhysicalScan {
  const bounds = conditions.flatMap(({ columns: [column], range }) => {
    const ends = range?.();
    return ends ? [comparison(column, '>=', ends[0]), comparison(column, '<=', ends[1])] : [];
  });
  return bounds.length === 0 ? scan : { ...scan, filters: [...scan.filters, ...bounds] };
}

const comparison = (column: Attribute, name: string, value: Value): Expression => ({
  kind: 'call',
  name,
  args: [column, { kind: 'literal', type: column.type, nullable: false, value }],
  type: BOOLEAN,
  nullable: column.nullable,
  mode: 'ansi',
  timeZone: 'UTC',
});
