import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import type { BufferOwner } from '../memory/heap-buffer.js';
import { columnOf, createBuilder } from './builder.js';
import type { Column } from './column.js';
import { encodedColumn, zeroCodes } from './encoding.js';
import { sliceColumn } from './slice.js';

/** Makes columns of any length in which every row is `value`. Flattened, they are views of one that is built once. */
export function constantColumn(type: DataType, value: Value, owner?: BufferOwner): (length: number) => Column {
  const entries = columnOf(type, [value]);
  const builder = createBuilder(type, owner);
  return (length) => {
    const flat = () => {
      const missing = length - builder.length;
      if (missing > 0) builder.appendRows(entries, zeroCodes(missing), missing);
      return sliceColumn(builder.view(), 0, length);
    };
    const validity = () => (value === null ? flat().validity : null);
    return encodedColumn({ kind: 'constant', entries, codes: zeroCodes(length) }, { flat, validity });
  };
}
