import { PartwiseError } from '#planner/errors';
import { outputEncoding } from '../text/output/output-encoding.js';
import { TextOutput } from '../text/output/text-output.js';
import type { RowEncoder, WriterSettings } from '../writer.js';
import { objectWriter } from './write-json.js';

/** JSON Lines. */
export function jsonEncoder(settings: WriterSettings): RowEncoder {
  const names = new Set<string>();
  const repeated = settings.schema.find(({ name }) => names.size === names.add(name).size);
  if (repeated) {
    const reason = `Two columns are named ${repeated.name}, and a JSON object would keep only one. Rename one of them.`;
    throw new PartwiseError('COLUMN_ALREADY_EXISTS', reason);
  }
  const { lineEnd, byteOrderMark, transcode } = outputEncoding(settings.options, false);
  const writeRow = objectWriter(settings.schema, settings);
  const out = new TextOutput();
  return {
    closedStart: /^\s*\[/,
    preamble: () => byteOrderMark,
    encode({ length, columns }) {
      out.length = 0;
      for (let row = 0; row < length; row++) {
        writeRow(out, columns, row);
        out.span(lineEnd);
      }
      return transcode(out.view());
    },
  };
}
