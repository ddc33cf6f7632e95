import { PartwiseError } from '#planner/errors';
import { type Schema, STRING } from '#planner/types/data-type';
import { columnOf } from '../../../columns/builder.js';
import type { Batch } from '../../../columns/column.js';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { asBytes, asWords, HeapBuffer } from '../../../memory/heap-buffer.js';
import { flagOption, invalidOption } from '../text/options.js';
import { outputEncoding } from '../text/output/output-encoding.js';
import { rowPrinter } from '../text/output/row-printer.js';
import type { RowEncoder, WriterSettings } from '../writer.js';
import { dialectOf, SEPARATORS } from './dialect.js';

/** The words of a dialect in which the loop reports. */
const [FORMULA_CELLS, LACKS_QUOTES] = [4, 6];

const dialectSpace = new HeapBuffer();

/** NULL is an empty cell, and the empty string is `""`. */
export function csvEncoder(settings: WriterSettings): RowEncoder {
  const { options, schema } = settings;
  const { byteOrderMark, lineEndWord, transcode } = outputEncoding(
    options,
    flagOption(options, 'spreadsheet') ?? false,
  );
  let formulaCells = 0;
  const linesOf = (fields: Schema, alsoQuoted = '') => {
    const print = rowPrinter(fields, settings);
    const dialect = layOutDialect({ ...settings, schema: fields }, lineEndWord, alsoQuoted);
    const words = asWords(dialect);
    return (batch: Batch) => {
      words[FORMULA_CELLS] = 0;
      const lines = print('csv', batch, dialectSpace.addressOf(dialect));
      dialect.set(dialectSpace.bytes(dialect.length));
      formulaCells += words[FORMULA_CELLS];
      if (!words[LACKS_QUOTES]) return transcode(lines);
      const reason = 'A cell holds the separator or a line end, and the option quote is empty.';
      throw new PartwiseError('INVALID_PARAMETER_VALUE', reason);
    };
  };
  return {
    preamble() {
      if (flagOption(options, 'header') === false) return byteOrderMark;
      const texts = schema.map((field) => ({ ...field, type: STRING }));
      const names = { length: 1, columns: schema.map(({ name }) => columnOf(STRING, [name])) };
      return Buffer.concat([byteOrderMark, linesOf(texts, looksLikeData(schema) ? '0123456789' : '')(names)]);
    },
    encode: linesOf(schema),
    get formulaCells() {
      return formulaCells;
    },
  };
}

const isNumber = (name: string) => /^-?[\d.]+$/.test(name);

/** Whether the names, as of a pivot table, could be taken for a row unless its numbers are quoted. Years are not. */
function looksLikeData(schema: Schema): boolean {
  const names = schema.filter(({ type }) => type.kind !== 'string').map(({ name }) => name);
  const areYears = names.length > 1 && names.every((name) => /^(19|20)\d\d$/.test(name));
  return (
    schema[0]?.type.kind === 'string' && names.every(isNumber) && !areYears && schema.some(({ name }) => isNumber(name))
  );
}

/** The `Dialect` of assembly/print/csv.ts. */
function layOutDialect({ options, schema }: WriterSettings, lineEndWord: number, alsoQuoted: string): Uint8Array {
  const { separator, quote, escape: escaper, comment, nullValue } = dialectOf(options);
  if (separator === '') throw invalidOption('sep', separator, 'a character');
  // In a file of one column, a reader might take any separator for the real one.
  const others = schema.length === 1 ? SEPARATORS.join('') : '';
  const needQuotes = `\r\n${separator}${comment}${quote && quote + others + alsoQuoted}`;
  const special = new Uint8Array(16);
  for (const byte of encodeUtf8(needQuotes)) special[byte & 15] |= 1 << (byte >> 4);
  const flag = (name: string) => Number(flagOption(options, name) ?? false);
  const isTyped = ({ type }: Schema[number]) => !['string', 'binary', 'void'].includes(type.kind);
  const nullText = encodeUtf8(nullValue);
  const fields = Int32Array.of(
    ...Object.values({ formulaCells: 0, mayFollowBareRow: 1, lacksQuotes: 0 }),
    ...[separator, quote, escaper].map((character) => character.charCodeAt(0)),
    lineEndWord,
    flag('quoteAll'),
    Number(!flag('quoteAll') && !/[\w.-]/.test(needQuotes)),
    ...['spreadsheet', 'ignoreLeadingWhiteSpace', 'ignoreTrailingWhiteSpace'].map(flag),
    quote && schema.length > 1 ? schema.findIndex(isTyped) : -1,
    nullText.length,
  );
  return Uint8Array.of(...special, ...asBytes(fields), ...nullText, ...new Uint8Array(-nullText.length & 3));
}
