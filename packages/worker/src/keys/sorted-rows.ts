import type { Column } from '../columns/column.js';
import { withScope } from '../memory/task-scope.js';
import { KeyEncoder } from './key-encoder.js';
import { RadixSorter } from './radix-sort.js';

/** The rows in a stable ascending order of the columns, with NULLs last. */
export function sortedRows(columns: readonly Column[]): Int32Array {
  const encoder = new KeyEncoder(columns.map(() => ({ descending: false, nullsFirst: false })));
  return withScope((scope) => new RadixSorter(scope).sort(encoder.encode(columns, columns[0].length)).slice());
}
