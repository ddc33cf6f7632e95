import { type BytesColumn, isValid } from '../../../columns/column.js';
import { outputEncoding } from '../text/output/output-encoding.js';
import { TextOutput } from '../text/output/text-output.js';
import type { RowEncoder, WriterSettings } from '../writer.js';
import { checkOneString } from './one-string.js';

/** As in Spark, NULL is an empty line. */
export function linesEncoder({ schema, options }: WriterSettings): RowEncoder {
  checkOneString(schema);
  const { lineEnd, byteOrderMark, transcode } = outputEncoding(options, false);
  const out = new TextOutput();
  return {
    preamble: () => byteOrderMark,
    encode({ length, columns: [column] }) {
      const { bytes, offsets } = column as BytesColumn;
      out.length = 0;
      for (let row = 0; row < length; row++) {
        if (isValid(column, row)) out.span(bytes, offsets[row], offsets[row + 1]);
        out.span(lineEnd);
      }
      return transcode(out.view());
    },
  };
}
