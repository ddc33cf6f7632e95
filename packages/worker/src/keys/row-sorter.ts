import { atLeast } from '../memory/grow.js';
import { HeapBuffer } from '../memory/heap-buffer.js';
import { keyLoops, suitsLoops } from '../wasm/key-loops.js';

const targetSpace = new HeapBuffer();
const outSpace = new HeapBuffer();

/** A stable counting sort of rows by their targets: partitions, buckets or groups. */
export class RowSorter {
  /** Row numbers: target t's are `rows[starts[t] .. starts[t + 1])`. */
  rows = new Int32Array(0);
  starts = new Int32Array(0);

  sort(targets: Int32Array, count: number, targetCount: number): void {
    this.rows = atLeast(this.rows, count);
    this.starts = atLeast(this.starts, targetCount + 2);
    const { rows, starts } = this;
    if (suitsLoops(count) && targetCount <= count) {
      const out = outSpace.ints(count + targetCount + 2).fill(0, count);
      const targetsAt = targetSpace.addressOf(targets.subarray(0, count));
      keyLoops().sortRows(targetsAt, count, out.byteOffset + 4 * count, targetCount, out.byteOffset);
      rows.set(out.subarray(0, count));
      starts.set(out.subarray(count));
      return;
    }
    // The counts lie two places up, and the cursors one place up: advancing them leaves each start in its place.
    starts.fill(0, 0, targetCount + 2);
    for (let row = 0; row < count; row++) starts[targets[row] + 2]++;
    for (let target = 2; target <= targetCount; target++) starts[target] += starts[target - 1];
    for (let row = 0; row < count; row++) rows[starts[targets[row] + 1]++] = row;
  }

  /** The rows of the targets `first .. end`. */
  rowsOf(first: number, end = first + 1): Int32Array {
    return this.rows.subarray(this.starts[first], this.starts[end]);
  }
}
