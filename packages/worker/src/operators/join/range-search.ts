import type { Batch } from '../../columns/column.js';
import { createEvaluator, type Evaluator } from '../../compute/evaluator.js';
import { atLeast, grow } from '../../memory/grow.js';
import { RoughValues } from '../rough-values.js';
import type { TaskContext } from '../task-context.js';
import type { JoinSide } from './join-side.js';
import type { Candidates } from './prober.js';
import { type Limit, type RangeIndex, unlessRaising } from './range-index.js';

/** Finds the candidates of a batch of probe rows in a `RangeIndex`. */
export class RangeSearch {
  private readonly evaluators: readonly Evaluator[];
  private readonly rough = new RoughValues();
  /** For each probe row, the least that the index's tree must hold. */
  private least = new Float64Array(0);
  /** What `take` found. */
  found = new Int32Array(0);

  constructor(side: JoinSide, task: TaskContext) {
    this.evaluators = side.compared.map(({ value }) => createEvaluator(value, side.columns, task));
  }

  /** Cuts each row's group down to the stretch within its limits. */
  narrow(probe: Batch, index: RangeIndex, { next, ends }: Candidates): void {
    const { sorted, treeLimit } = index;
    for (const limit of index.limits) {
      const values = this.valuesOf(limit, probe);
      for (let row = 0; values && row < probe.length; row++) {
        const value = values[row];
        // The stretch that a lower limit leaves ends before the NULLs.
        const end = ends[row];
        if (limit.isUpper || Number.isNaN(sorted[end - 1]) || Number.isNaN(value))
          ends[row] = firstAbove(sorted, next[row], end, limit.isUpper ? value : Math.max(value, Infinity));
        if (!limit.isUpper) next[row] = firstNotBelow(sorted, next[row], ends[row], value);
      }
    }
    this.least = atLeast(this.least, probe.length).fill(-Infinity, 0, probe.length);
    const values = treeLimit && this.valuesOf(treeLimit, probe);
    for (let row = 0; values && row < probe.length; row++)
      this.least[row] = treeLimit.isUpper ? -values[row] : values[row];
  }

  /** Moves up to `quota` of a row's candidates to `found`, in the order of the table, and returns their number. */
  take(row: number, index: RangeIndex, { next, ends }: Candidates, quota: number): number {
    const { rows, tree } = index;
    const end = ends[row];
    let at = next[row];
    let count = 0;
    for (; at < end && count < quota; at++) {
      if (tree) at = tree.next(at, this.least[row]);
      if (at >= end) break;
      if (count === this.found.length) this.found = grow(this.found, count + 1);
      this.found[count++] = rows[at];
    }
    next[row] = Math.min(at, end);
    sortStart(this.found, count);
    return count;
  }

  private valuesOf({ position, scale }: Limit, probe: Batch): Float64Array | undefined {
    const column = unlessRaising(() => this.evaluators[position].evaluate(probe));
    return column && scale(column, this.rough);
  }
}

/** NaN in `sorted` is above every value, and every one is above the value NaN. */
function firstAbove(sorted: Float64Array, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function firstNotBelow(sorted: Float64Array, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Up to this many, the runtime's own sort costs more than insertion. */
const FEW_ROWS = 24;

function sortStart(rows: Int32Array, count: number): void {
  if (count > FEW_ROWS) rows.subarray(0, count).sort();
  else {
    for (let i = 1; i < count; i++) {
      const row = rows[i];
      let at = i;
      for (; at > 0 && rows[at - 1] > row; at--) rows[at] = rows[at - 1];
      rows[at] = row;
    }
  }
}
