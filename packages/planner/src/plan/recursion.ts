import type { Origin } from '../errors.js';
import type { LogicalPlan } from './logical-plan.js';
import type { MemoryTable } from './source.js';

/** A recursive CTE. To the plan around it, it is a table in memory, which `computeRecursions` fills before it runs. */
export interface RecursiveTable extends MemoryTable {
  readonly anchor: LogicalPlan;
  /** Computes a level from `previous`, until one is empty. */
  readonly step: LogicalPlan;
  /** Stands, in `step`, for the rows of the level before. */
  readonly previous: MemoryTable;
  readonly maxLevels: number;
  readonly maxRows: number;
  readonly origin?: Origin;
}

export const recursiveTableOf = (plan: LogicalPlan) =>
  plan.kind === 'scan' && 'previous' in plan.source ? (plan.source as RecursiveTable) : undefined;
