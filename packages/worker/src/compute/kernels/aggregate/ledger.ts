import { type Column, type FixedColumn, widthOf } from '../../../columns/column.js';
import { asWords, type BufferOwner, HeapBuffer, viewAs } from '../../../memory/heap-buffer.js';
import { suitsTable } from '../../../wasm/key-loops.js';
import { type Format, foldLoop, type StepShape } from './fold-loop.js';
import { FOLDS, type FoldName } from './folds.js';

/** Folds each row of a column that is not NULL into the cells from `cell` on. */
export interface Step {
  readonly folds: readonly FoldName[];
  readonly cell: number;
  readonly column: Column;
}

/** A longer loop would gain nothing, and take longer to compile. */
const MAX_STEPS = 12;

const tableSpace = new HeapBuffer();
/** For the arguments of a loop that are not in the arena. */
const argumentSpaces: HeapBuffer[] = [];

export const cellCountOf = (folds: readonly FoldName[]) =>
  folds.reduce((sum, name) => sum + FOLDS[name].cells.length, 0);

/**
 * One record of 64-bit cells for each group, which the counts, sums and extremes of an aggregation share. So a row
 * costs one cache miss, and one compiled loop updates them all.
 */
export class Ledger implements BufferOwner {
  /** The cells of a record. Group g's start at `g * stride` in `doubles`, and at twice that in `words`. */
  stride = 0;
  groupCount = 0;
  words: Int32Array = new Int32Array(0);
  doubles: Float64Array = new Float64Array(0);
  private readonly buffer: HeapBuffer;
  private isCollecting = false;
  private steps: Step[] = [];
  private groups: Int32Array | undefined;
  private count = 0;

  constructor(private readonly owner: BufferOwner) {
    this.buffer = owner.heapBuffer();
  }

  /** For the state that does not fit in cells. It ends with the records. */
  heapBuffer(): HeapBuffer {
    return this.owner.heapBuffer();
  }

  /** Adds cells to the record, before there are any groups, and returns the first. */
  allot(cells: number): number {
    this.stride += cells;
    return this.stride - cells;
  }

  resize(groupCount: number): void {
    const used = this.groupCount * this.stride;
    const needed = groupCount * this.stride;
    if (needed > this.doubles.length || this.buffer.address === 0) {
      const spare = 8 * this.stride;
      const size = spare + 8 * Math.max(needed, 2 * this.doubles.length);
      const records = this.buffer.reserve(size, used > 0 ? spare + 8 * used : 0).subarray(spare);
      this.words = asWords(records);
      this.doubles = viewAs<Float64Array>(Float64Array, records);
    }
    if (needed > used) this.doubles.fill(0, used, needed);
    this.groupCount = groupCount;
  }

  /** Takes steps over the first `count` rows. Without `groups` they all belong to the first. */
  post(groups: Int32Array | undefined, count: number, steps: readonly Step[]): void {
    if (groups !== this.groups || count !== this.count || this.steps.length >= MAX_STEPS) this.settle();
    this.groups = groups;
    this.count = count;
    this.steps.push(...steps);
    if (!this.isCollecting) this.settle();
  }

  /** Runs what `feed` posts in as few loops as it can. The columns and groups must hold until it returns. */
  together(feed: () => void): void {
    this.isCollecting = true;
    feed();
    this.isCollecting = false;
    this.settle();
  }

  private settle(): void {
    const { steps, groups, count, stride } = this;
    this.steps = [];
    if (steps.length === 0 || count === 0) return;
    const views: (ArrayBufferView | null | undefined)[] = [groups?.subarray(0, count)];
    const shapes = steps.map(({ folds, cell, column }): StepShape => {
      const readsValues = folds.some((name) => name !== 'count');
      const { entries, codes } = readsValues
        ? sourceOf(column as FixedColumn, count)
        : { entries: column, codes: undefined };
      const values = readsValues ? (entries as FixedColumn).values : undefined;
      views.push(values, entries.validity, codes);
      const format = readsValues ? formatOf(entries as FixedColumn) : undefined;
      return { folds, cell, format, hasNulls: entries.validity !== null, hasCodes: codes !== undefined };
    });
    const table = tableSpace.ints(views.length);
    for (const [i, view] of views.entries()) {
      argumentSpaces[i] ??= new HeapBuffer();
      if (view) table[i] = argumentSpaces[i].addressOf(view);
    }
    foldLoop({ stride, hasGroups: groups !== undefined, steps: shapes })(
      table.byteOffset,
      count,
      this.words.byteOffset,
    );
  }
}

/** An encoded column is read through its codes, unless its entries are many and outside the arena. */
function sourceOf(column: FixedColumn, count: number): { entries: Column; codes: Int32Array | undefined } {
  const { encoding } = column;
  return encoding && suitsTable((encoding.entries as FixedColumn).values, count)
    ? encoding
    : { entries: column, codes: undefined };
}

function formatOf({ type, values }: FixedColumn): Format {
  const isFloating = values instanceof Float64Array || values instanceof Float32Array;
  return `${isFloating ? 'f' : 'i'}${8 * values.BYTES_PER_ELEMENT * widthOf(type)}` as Format;
}
