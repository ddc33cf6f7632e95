import { PartwiseError } from '#planner/errors';
import { outputEncoding } from '../text/output/output-encoding.js';
import { rowPrinter } from '../text/output/row-printer.js';
import type { RowEncoder, WriterSettings } from '../writer.js';

/** JSON Lines. */
export function jsonEncoder(settings: WriterSettings): RowEncoder {
  const names = new Set<string>();
  const repeated = settings.schema.find(({ name }) => names.size === names.add(name).size);
  if (repeated) {
    const reason = `Two columns are named ${repeated.name}, and a JSON object would keep only one. Rename one of them.`;
    throw new PartwiseError('COLUMN_ALREADY_EXISTS', reason);
  }
  const { lineEndWord, byteOrderMark, transcode } = outputEncoding(settings.options, false);
  const print = rowPrinter(settings.schema, settings);
  return {
    closedStart: /^\s*\[/,
    preamble: () => byteOrderMark,
    encode: (batch) => transcode(print('json', batch, lineEndWord)),
  };
}
