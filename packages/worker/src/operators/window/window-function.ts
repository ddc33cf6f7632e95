import type { Attribute, SortKey } from '#planner/plan/expression';
import type { WindowCall } from '#planner/plan/logical-plan';
import { byteSize, type Column } from '../../columns/column.js';
import type { Places, Segment } from './segment.js';
import type { TapeDeck } from './tape.js';

/** One call over a window, for one segment after another. */
export interface WindowFunction {
  /** Makes what passes it needs over a segment. It returns the bytes of its largest result, to size the batches by. */
  prepare?(segment: Segment): Promise<number>;
  /** Is given all the segment's rows, in order. The column is borrowed until the next call. */
  evaluate(places: Places): Column;
}

export interface WindowContext {
  readonly input: readonly Attribute[];
  readonly orderBy: readonly SortKey[];
  /** Its tapes are emptied after each segment. */
  readonly deck: TapeDeck;
}

export type WindowKernel = (call: WindowCall, context: WindowContext) => WindowFunction;

export function largestRowBytes(column: Column): number {
  const rows = column.layout === 'fixed' ? 1 : column.length;
  let largest = 0;
  for (let row = 0; row < rows; row++) largest = Math.max(largest, byteSize(column, row, row + 1));
  return largest;
}
