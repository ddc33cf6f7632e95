// What the encoders of CSV and JSON Lines share.
import { type Schema, structType } from '#planner/types/data-type';
import type { Batch, Column } from '../../../../columns/column.js';
import { Printer } from '../../../../values/print/printer.js';
import type { WriterSettings } from '../../writer.js';
import { flagOption } from '../options.js';

/** Prints rows of the schema. Each result is borrowed until this thread prints again. */
export function rowPrinter(schema: Schema, { options, timeZone }: WriterSettings) {
  const type = structType(schema);
  const printer = new Printer(type, {
    timeZone: options.timezone ?? timeZone,
    patternOf: (kind) => options[`${kind.replace('_', '')}format`],
    omitsNulls: flagOption(options, 'ignoreNullFields') ?? false,
  });
  return (as: 'json' | 'csv', { length, columns }: Batch, format: number): Uint8Array => {
    const rows: Column = { layout: 'struct', type, length, validity: null, children: columns };
    return printer[as](rows, format).bytes;
  };
}
