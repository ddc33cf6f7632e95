import { type BytesColumn, isValid } from '../../../columns/column.js';
import { copyBytes } from '../../../columns/utf8.js';
import { atLeast } from '../../../memory/grow.js';
import { outputEncoding } from '../text/output/output-encoding.js';
import type { RowEncoder, WriterSettings } from '../writer.js';
import { checkOneString } from './one-string.js';

/** As in Spark, NULL is an empty line. */
export function linesEncoder({ schema, options }: WriterSettings): RowEncoder {
  checkOneString(schema);
  const { lineEnd, byteOrderMark, transcode } = outputEncoding(options, false);
  let out = new Uint8Array(0);
  return {
    preamble: () => byteOrderMark,
    encode({ length, columns: [column] }) {
      const { bytes, offsets } = column as BytesColumn;
      out = atLeast(out, offsets[length] - offsets[0] + length * lineEnd.length);
      let size = 0;
      for (let row = 0; row < length; row++) {
        const end = offsets[isValid(column, row) ? row + 1 : row];
        copyBytes(bytes, offsets[row], end, out, size);
        size += end - offsets[row];
        for (const byte of lineEnd) out[size++] = byte;
      }
      return transcode(out.subarray(0, size));
    },
  };
}
