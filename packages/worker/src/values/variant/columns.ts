// Variant columns in the forms that they leave the engine in.

import { zoneOf } from '#planner/literals/time/zone';
import { BINARY, STRING, VARIANT } from '#planner/types/data-type';
import { type BytesColumn, isValid, type StructColumn } from '../../columns/column.js';
import { BytesBuilder } from '../../columns/flat-builders.js';
import { valueStart } from './encoding.js';
import { VariantPrinter } from './to-json.js';

/** The JSON of the rows `start .. end`. */
export function variantsAsText(column: BytesColumn, timeZone = 'UTC', start = 0, end = column.length): BytesColumn {
  const printer = new VariantPrinter(zoneOf(timeZone));
  const { bytes, offsets: roots } = column;
  const length = end - start;
  const offsets = new Int32Array(length + 1);
  const validity = column.validity && new Uint8Array(Math.ceil(length / 8));
  for (let i = 0; i < length; offsets[++i] = printer.length) {
    if (!isValid(column, start + i)) continue;
    if (validity) validity[i >> 3] |= 1 << (i & 7);
    printer.print(bytes, roots[start + i], valueStart(bytes, roots[start + i]));
  }
  return { layout: 'bytes', type: STRING, length, validity, offsets, bytes: printer.text.subarray(0, printer.length) };
}

/** As files and Spark hold it: a struct of the value and the metadata, in that order, which keeps the variant's type. */
export function splitVariants(column: BytesColumn): StructColumn {
  const { length, validity, bytes, offsets } = column;
  const [value, metadata] = [new BytesBuilder(BINARY), new BytesBuilder(BINARY)];
  value.reserveBytes(offsets[length] - offsets[0]);
  for (let row = 0; row < length; row++) {
    const start = offsets[row];
    const end = isValid(column, row) ? offsets[row + 1] : start;
    const middle = start < end ? valueStart(bytes, start) : start;
    metadata.appendBytes(bytes, start, middle);
    value.appendBytes(bytes, middle, end);
  }
  return { layout: 'struct', type: VARIANT, length, validity, children: [value.view(), metadata.view()] };
}
