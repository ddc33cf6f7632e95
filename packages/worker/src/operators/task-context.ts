import type { PhysicalPlan, PhysicalScan } from '#planner/physical/physical-plan';
import type { Batches } from '../columns/column.js';
import type { ExchangeContext } from '../exchange/exchange-context.js';
import type { ScanCondition } from '../storage/tables/sieve.js';

/** What one operator has given. Its time includes its inputs'. */
export interface OperatorMetrics {
  rows: number;
  ms: number;
  /** How its expressions were evaluated, such as `simd` or `loop`. */
  path?: string;
}

/**
 * What an operator knows of its task. Tasks take turns on a thread wherever they await or yield, so a buffer that
 * holds rows across either must belong to the task, not to a module.
 */
export interface TaskContext extends ExchangeContext {
  /** The rows of one of the scan partitions that `scanPartitionsOf` names for this task, which pass `conditions`. */
  scan(scan: PhysicalScan, partition: number, conditions: readonly ScanCondition[]): Batches;
  /** Whether its stage calls any, which may take any time. */
  readonly hasUserFunctions: boolean;
  /** An operator's input, in smaller batches where evaluating whole ones could take long, or much memory. */
  paced(node: PhysicalPlan, input: Batches): Batches;
  /** Where to add up an operator's rows and time, when the job measures them. */
  metricsOf(node: PhysicalPlan): OperatorMetrics | undefined;
  /**
   * A value that this thread makes once for all its tasks of the stage, such as a broadcast hash table. `make` is given
   * a context that lives as long as the value does.
   */
  shared<Value>(key: string, make: (owner: TaskContext) => Promise<Value>): Promise<Value>;
  /** Milliseconds, on a clock that stands still while the task is paused. */
  now(): number;
}
