// Writes JSON back out as Jackson does: without blanks, and with its own spelling of numbers and escapes.
import { doubleText } from '#planner/literals/number-text';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { quoteText } from '../../../values/json/quote-text.js';
import type { JsonKind, JsonReader } from '../../../values/json/reader.js';
import { ResultBuffer } from '../span-results.js';

export const [QUOTE, COMMA, COLON, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = Buffer.from('",:{}[]');

const unicodeEscape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;

const realText = (x: number) => (Number.isFinite(x) ? doubleText(x) : `"${x}"`);

function copyString(reader: JsonReader, out: ResultBuffer): void {
  const { bytes, from, to } = reader;
  let isVerbatim = reader.isPlain;
  for (let at = from; isVerbatim && at < to; at++)
    isVerbatim = bytes[at] >= 0x20 && bytes[at] < 0xf0 && bytes[at] !== QUOTE;
  if (isVerbatim) {
    out.push(QUOTE);
    out.append(bytes, from, to);
    out.push(QUOTE);
  } else out.appendText(quoteText(reader.text()).replace(/[\ud800-\udfff]/g, unicodeEscape));
}

/** Copies a value that `reader.value` has begun. */
export function copyValue(reader: JsonReader, kind: JsonKind, out: ResultBuffer): void {
  if (kind === 'object' || kind === 'array') {
    const isObject = kind === 'object';
    out.push(isObject ? OPEN_OBJECT : OPEN_ARRAY);
    for (let i = 0; isObject ? reader.hasField(i) : reader.hasElement(i); i++) {
      if (i > 0) out.push(COMMA);
      if (isObject) {
        copyString(reader, out);
        out.push(COLON);
      }
      copyValue(reader, reader.value(), out);
    }
    out.push(isObject ? CLOSE_OBJECT : CLOSE_ARRAY);
  } else if (kind === 'string') copyString(reader, out);
  else if (kind === 'real') out.appendText(realText(reader.real()));
  else if (kind === 'integer' && reader.bytes[reader.from] <= 0x30) out.appendText(String(BigInt(reader.text())));
  else out.append(reader.bytes, reader.from, reader.to);
}

const scratch = new ResultBuffer();

/** A string's own text, and JSON for any other value. */
export function valueText(reader: JsonReader, kind: JsonKind): string {
  if (kind === 'string') return reader.text();
  scratch.reset();
  copyValue(reader, kind, scratch);
  return decodeUtf8(scratch.bytes, 0, scratch.length);
}
