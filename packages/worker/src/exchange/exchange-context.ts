import type { TaskMemory } from '../memory/task-memory.js';
import type { TaskScope } from '../memory/task-scope.js';
import type { MapOutput } from './map-output.js';

/** What code that moves rows between stages, or to disk and back, knows of its task. */
export interface ExchangeContext extends TaskScope {
  /** This task's share of the session's memory budget, and its temporary files. */
  readonly memory: TaskMemory;
  /** What the tasks of an input stage wrote, in the order of their partitions. */
  mapOutputs(stageId: number): readonly MapOutput[];
  /** Awaited once a batch. Here the task gives way to other jobs, and throws if its own has ended. */
  checkpoint(): Promise<void> | undefined;
}
