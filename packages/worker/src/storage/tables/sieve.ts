import type { Attribute } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import type { Batch, Column } from '../../columns/column.js';
import { gatherValues } from '../../columns/gather.js';
import { Picker } from '../../columns/picker.js';
import type { HeapBuffer } from '../../memory/heap-buffer.js';
import type { TaskScope } from '../../memory/task-scope.js';

/** A test that the rows of a scan must pass. */
export interface ScanCondition {
  /** Some of the scan's. */
  readonly columns: readonly Attribute[];
  /** The rows that pass, in order, of a batch of `columns`. They are borrowed until the next call. Undefined is all. */
  select(batch: Batch): Int32Array | undefined;
  /** Of a join's keys, which never raise: the least and the greatest value of its one column that can pass. */
  readonly range?: () => readonly [Value, Value] | undefined;
}

/** Gives one of the scan's columns, for all the rows of a batch or for some. */
export type ColumnSource = (position: number, rows: Int32Array | undefined) => Column;

interface Step {
  readonly condition: ScanCondition;
  readonly positions: readonly number[];
  /** For the columns that have been read by then. */
  readonly pickers: Picker[];
  readonly rows: HeapBuffer;
}

const NO_ROWS: Batch = { length: 0, columns: [] };

/** Applies conditions in turn, and asks for each column only once it is needed, for the rows that are then left. */
export class Sieve {
  /** Stays set when a condition raises an error, which is not the file's fault. */
  isSelecting = false;
  private readonly steps: readonly Step[];

  constructor(
    private readonly output: readonly Attribute[],
    conditions: readonly ScanCondition[],
    private readonly scope: TaskScope,
  ) {
    this.steps = conditions.map((condition) => ({
      condition,
      positions: condition.columns.map((column) => output.findIndex(({ id }) => id === column.id)),
      pickers: [],
      rows: scope.heapBuffer(),
    }));
  }

  apply(rowCount: number, read: ColumnSource): Batch {
    const held = new Map<number, Column>();
    let rows: Int32Array | undefined;
    let length = rowCount;
    const columnAt = (position: number) => {
      if (!held.has(position)) held.set(position, read(position, rows));
      return held.get(position) as Column;
    };
    for (const step of this.steps) {
      const columns = step.positions.map(columnAt);
      this.isSelecting = true;
      const kept = step.condition.select({ length, columns });
      this.isSelecting = false;
      if (!kept || kept.length === length) continue;
      if (kept.length === 0) return NO_ROWS;
      length = kept.length;
      rows = rows ? follow(rows, kept, step.rows) : kept;
      const followed = new Map();
      for (const [position, column] of held) {
        step.pickers[position] ??= new Picker(this.scope);
        held.set(position, step.pickers[position].pick(column, kept, followed));
      }
    }
    return { length, columns: this.output.map((_, position) => columnAt(position)) };
  }
}

function follow(rows: Int32Array, kept: Int32Array, buffer: HeapBuffer): Int32Array {
  const followed = buffer.ints(kept.length);
  gatherValues(rows, 1, kept, kept.length, followed, 0);
  return followed;
}
