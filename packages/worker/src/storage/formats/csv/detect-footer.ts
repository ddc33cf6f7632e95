import type { ByteSource } from '../../stores/file-bytes.js';
import { unitOf } from '../text/encoding.js';
import type { CsvDialect, TextLayout } from '../text/layout.js';
import { asciiOf, tailOf } from '../text/line-starts.js';

const GLANCE_BYTES = 2 ** 12;

export function withoutFooter(source: ByteSource, layout: TextLayout): TextLayout {
  if (!layout.mayHaveFooter) return layout;
  const trimmed = { ...layout, end: endOfData(source, layout, layout.grammar as CsvDialect) };
  return { ...trimmed, endsWithTotal: endsWithTotal(source, trimmed) };
}

/** Leaves out the rows of bare separators, two or more, that a spreadsheet saves below its data. */
function endOfData(source: ByteSource, layout: TextLayout, dialect: CsvDialect): number {
  const { start, end } = layout;
  if (dialect.separator === '' || layout.cells.length < 2) return end;
  const { size } = unitOf(layout.encoding);
  const isBare = (character: string) => character === dialect.separator || character === '\r' || character === '\n';
  let [cut, rows, isInRow] = [end, 0, false];
  for (let to = end; to > start; to -= GLANCE_BYTES) {
    const from = Math.max(start, to - GLANCE_BYTES);
    const text = asciiOf(source, layout, from, to);
    for (let at = text.length - 1; at >= 0; at--) {
      if (!isBare(text[at])) return rows > 1 ? cut : end;
      if (text[at] !== dialect.separator && isInRow) [cut, rows] = [from + size * (at + 1), rows + 1];
      isInRow = text[at] === dialect.separator;
    }
  }
  return end;
}

function endsWithTotal(source: ByteSource, layout: TextLayout): boolean {
  const [before = '', last = ''] = tailOf(source, layout, GLANCE_BYTES)
    .trimEnd()
    .split(/[\r\n]+/)
    .slice(-2);
  const isTotal = (line: string) => /^"?(?:grand )?(?:totals?|sum):?"? *[\t;|,]/i.test(line);
  return isTotal(last) && !isTotal(before);
}
