// Variant columns in the forms that they leave the engine in.
import { STRING } from '#planner/types/data-type';
import { columnOf } from '../../columns/builder.js';
import { type BytesColumn, type Column, isValid } from '../../columns/column.js';
import { variantText } from './to-json.js';

/** As JSON in UTC. */
export const variantsAsText = (column: BytesColumn): Column =>
  columnOf(
    STRING,
    Array.from({ length: column.length }, (_, row) =>
      isValid(column, row) ? variantText(column.bytes.subarray(column.offsets[row], column.offsets[row + 1])) : null,
    ),
  );
