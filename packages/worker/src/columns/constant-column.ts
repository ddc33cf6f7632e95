import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { columnOf, createBuilder } from './builder.js';
import type { Column } from './column.js';
import { sliceColumn } from './slice.js';

/** Makes columns of any length in which every row is `value`. They are views of one that is built once. */
export function constantColumn(type: DataType, value: Value): (length: number) => Column {
  const single = columnOf(type, [value]);
  const builder = createBuilder(type);
  return (length) => {
    const missing = length - builder.length;
    if (missing > 0) builder.appendRows(single, new Int32Array(missing), missing);
    return sliceColumn(builder.view(), 0, length);
  };
}
