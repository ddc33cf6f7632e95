// Variant columns in the forms that they leave the engine in.
import { BINARY, STRING, VARIANT } from '#planner/types/data-type';
import { columnOf } from '../../columns/builder.js';
import { type BytesColumn, type Column, isValid, type StructColumn } from '../../columns/column.js';
import { BytesBuilder } from '../../columns/flat-builders.js';
import { valueStart } from './encoding.js';
import { variantText } from './to-json.js';

/** As JSON in UTC. */
export const variantsAsText = (column: BytesColumn): Column =>
  columnOf(
    STRING,
    Array.from({ length: column.length }, (_, row) =>
      isValid(column, row) ? variantText(column.bytes.subarray(column.offsets[row], column.offsets[row + 1])) : null,
    ),
  );

/** As files and Spark hold it: a struct of the value and the metadata, in that order, which keeps the variant's type. */
export function splitVariants(column: BytesColumn): StructColumn {
  const { length, validity, bytes, offsets } = column;
  const [value, metadata] = [new BytesBuilder(BINARY), new BytesBuilder(BINARY)];
  value.reserveBytes(offsets[length] - offsets[0]);
  for (let row = 0; row < length; row++) {
    const [start, end] = [offsets[row], isValid(column, row) ? offsets[row + 1] : offsets[row]];
    const middle = start < end ? valueStart(bytes, start) : start;
    metadata.appendBytes(bytes, start, middle);
    value.appendBytes(bytes, middle, end);
  }
  return { layout: 'struct', type: VARIANT, length, validity, children: [value.view(), metadata.view()] };
}
