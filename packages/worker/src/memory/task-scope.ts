import type { Settings } from '#planner/settings';
import { HeapBuffer } from './heap-buffer.js';

/** How many of the things that it counts a warning names. */
export const MAX_EXAMPLES = 5;

/** What lives exactly as long as one task. It is all that expressions and file readers know of their task. */
export class TaskScope {
  /** Counts to report with the task's metrics, such as `bytesRead` or `malformedRecords`. */
  readonly counters: Record<string, number> = {};
  /** The first few of what some counters count. */
  readonly examples: Record<string, readonly string[]> = {};
  simd: Settings['simd'] = 'auto';
  /** The size of the strings and lists that its expressions have given so far, by which batches are cut. */
  computedBytes = 0;
  private readonly cleanups: (() => void)[] = [];
  private readonly buffers: HeapBuffer[] = [];

  constructor(readonly partition: number) {}

  count(counter: string, amount: number, examples?: readonly string[]): void {
    this.counters[counter] = (this.counters[counter] ?? 0) + amount;
    if (examples) this.examples[counter] = [...(this.examples[counter] ?? []), ...examples].slice(0, MAX_EXAMPLES);
  }

  /** Runs `cleanup` when the task ends, however it ends. */
  defer(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  heapBuffer(): HeapBuffer {
    const buffer = new HeapBuffer();
    this.buffers.push(buffer);
    return buffer;
  }

  close(): void {
    for (const cleanup of this.cleanups.splice(0).reverse()) cleanup();
    // In order of address, each joins the gap that the last one left.
    for (const buffer of this.buffers.splice(0).sort((a, b) => a.address - b.address)) buffer.close();
  }
}

/** For synchronous work whose buffers are needed no longer than it runs. */
export function withScope<Result>(work: (scope: TaskScope) => Result): Result {
  const scope = new TaskScope(0);
  try {
    return work(scope);
  } finally {
    scope.close();
  }
}

/** For what may be given back before its task ends. Its counts are the task's. */
export class InnerScope extends TaskScope {
  constructor(private readonly task: TaskScope) {
    super(task.partition);
    task.defer(() => this.close());
  }

  override count(counter: string, amount: number, examples?: readonly string[]): void {
    this.task.count(counter, amount, examples);
  }
}
