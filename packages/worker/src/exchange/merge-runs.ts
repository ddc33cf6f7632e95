import { BATCH_BYTES } from '../columns/batch-size.js';
import { BATCH_ROWS, type Batch } from '../columns/column.js';
import { compareKeys, searchKeys } from '../keys/sort-keys.js';
import { InnerScope } from '../memory/task-scope.js';
import type { ExchangeContext } from './exchange-context.js';
import { keyedFields, keysOf, SortBuffer } from './sort-buffer.js';
import { type Fields, SpillFile } from './spill-file.js';

/** Keyed rows in order, in borrowed blocks. */
export type Run = Iterable<Batch>;

/** A merge holds one block of every run, so blocks are small beside the memory budget. */
export const blockBytesOf = (task: ExchangeContext) => Math.max(4096, Math.min(256 * 1024, task.memory.limit / 512));

/** A block may be in memory three times: as it was read, in the buffer that merges, and in that buffer's slack. */
const maxRunsOf = (task: ExchangeContext) =>
  Math.max(4, Math.min(256, Math.floor(task.memory.limit / (3 * blockBytesOf(task)))));

/** Merges runs into rows without keys. Of equal rows, an earlier run's come first. */
export async function* mergeRuns(runs: readonly Run[], fields: Fields, task: ExchangeContext): AsyncGenerator<Batch> {
  const maxRuns = maxRunsOf(task);
  const scope = new InnerScope(task);
  const buffer = new SortBuffer(fields, scope);
  let pending = runs;
  let previous: SpillFile | undefined;
  while (pending.length > maxRuns) {
    const file = new SpillFile(keyedFields(fields), task);
    const longer: Run[] = [];
    for (let first = 0; first < pending.length; first += maxRuns) {
      const blocks = mergeAtOnce(pending.slice(first, first + maxRuns), buffer, () =>
        buffer.drainKeyed(blockBytesOf(task)),
      );
      longer.push(await spillRun(blocks, file, task));
    }
    previous?.remove();
    previous = file;
    pending = longer;
  }
  yield* mergeAtOnce(pending, buffer, () => buffer.drain());
  previous?.remove();
  scope.close();
}

export async function spillRun(blocks: Run, file: SpillFile, task: ExchangeContext): Promise<Run> {
  const first = file.chunks.length;
  for (const block of blocks) {
    file.write(block);
    await task.checkpoint();
  }
  return file.read(file.chunks.slice(first));
}

class RunCursor {
  block: Batch = { length: 0, columns: [] };
  row = 0;
  private readonly blocks: Iterator<Batch>;

  constructor(run: Run) {
    this.blocks = run[Symbol.iterator]();
  }

  /** Moves on from a block that is used up. False at the end of the run. */
  fill(): boolean {
    while (this.row === this.block.length) {
      const next = this.blocks.next();
      if (next.done) return false;
      this.block = next.value;
      this.row = 0;
    }
    return true;
  }
}

/**
 * Instead of a heap that compares row by row, each round finds the block that ends first, takes from every run the
 * rows up to that end, and leaves their order to a radix sort that stays in the cache.
 */
function* mergeAtOnce(runs: readonly Run[], buffer: SortBuffer, drain: () => Iterable<Batch>): Generator<Batch> {
  let cursors = runs.map((run) => new RunCursor(run)).filter((cursor) => cursor.fill());
  while (cursors.length > 0) {
    const first = firstToEnd(cursors);
    const bound = keysOf(cursors[first].block);
    for (const [i, cursor] of cursors.entries()) {
      // That run's next block may start with the same key, and those rows must precede the later runs'.
      const end = searchKeys(keysOf(cursor.block), cursor.row, bound, bound.length - 1, i <= first);
      if (end > cursor.row) buffer.rows.appendRange(cursor.block, cursor.row, end);
      cursor.row = end;
    }
    cursors = cursors.filter((cursor) => cursor.fill());
    const isFull = buffer.rows.length >= BATCH_ROWS / 2 || buffer.heldBytes() >= BATCH_BYTES;
    if (isFull || cursors.length === 0) yield* drain();
  }
}

function firstToEnd(cursors: readonly RunCursor[]): number {
  let first = 0;
  for (let i = 1; i < cursors.length; i++) {
    const keys = keysOf(cursors[i].block);
    const least = keysOf(cursors[first].block);
    if (compareKeys(keys, keys.length - 1, least, least.length - 1) < 0) first = i;
  }
  return first;
}
