import { PartwiseError } from '#planner/errors';
import { type DataType, isNested, isNumeric, type Schema, STRING } from '#planner/types/data-type';
import { columnOf } from '../../../columns/builder.js';
import { type Batch, type BytesColumn, type Column, isValid } from '../../../columns/column.js';
import { decodeUtf8, encodeUtf8 } from '../../../columns/utf8.js';
import { jsonWriter } from '../json/write-json.js';
import type { CsvDialect } from '../text/layout.js';
import { flagOption, invalidOption } from '../text/options.js';
import { outputEncoding } from '../text/output/output-encoding.js';
import { TextOutput } from '../text/output/text-output.js';
import { scalarWriter, type ValueWriter } from '../text/output/write-scalar.js';
import type { RowEncoder, WriterSettings } from '../writer.js';
import { dialectOf, SEPARATORS } from './dialect.js';

const SPACE = 0x20;
const APOSTROPHE = 0x27;
/** The first byte of a byte-order mark, which a reader would drop from an unquoted first cell. */
const MARK_START = 0xef;

const byteTable = (characters: string) => {
  const table = new Uint8Array(256);
  for (const byte of encodeUtf8(characters)) table[byte] = 1;
  return table;
};

const STARTS_FORMULA = byteTable('=+-@\t\r');
const HARMLESS = /^[-+]?[\d.]*$/;

const isNumber = (name: string) => /^-?[\d.]+$/.test(name);

/** Whether the names, as of a pivot table, could be taken for a row unless its numbers are quoted. Years are not. */
function looksLikeData(schema: Schema): boolean {
  const names = schema.filter(({ type }) => type.kind !== 'string').map(({ name }) => name);
  const areYears = names.length > 1 && names.every((name) => /^(19|20)\d\d$/.test(name));
  return schema[0]?.type.kind === 'string' && names.every(isNumber) && !areYears;
}

export const csvEncoder = (settings: WriterSettings): RowEncoder => new CsvEncoder(settings);

/** NULL is an empty cell, and the empty string is `""`. */
class CsvEncoder implements RowEncoder {
  formulaCells = 0;
  private readonly out = new TextOutput();
  private readonly cell = new TextOutput();
  private readonly dialect: CsvDialect;
  private readonly encoding: ReturnType<typeof outputEncoding>;
  private readonly isForSpreadsheet: boolean;
  private readonly quotesAll: boolean;
  private readonly needsQuotes: Uint8Array;
  private readonly nullText: Uint8Array;
  private readonly writers: readonly ValueWriter[];
  /** A column that reads `""` as NULL, or -1. */
  private readonly typedColumn: number;
  private mayFollowBareRow = true;

  constructor(private readonly settings: WriterSettings) {
    const { options, schema } = settings;
    this.dialect = dialectOf(options);
    const { separator, quote, comment, nullValue } = this.dialect;
    if (separator === '') throw invalidOption('sep', separator, 'a character');
    this.isForSpreadsheet = flagOption(options, 'spreadsheet') ?? false;
    this.encoding = outputEncoding(options, this.isForSpreadsheet);
    this.quotesAll = flagOption(options, 'quoteAll') ?? false;
    // In a file of one column, a reader might take any separator for the real one.
    this.needsQuotes = byteTable(
      `\r\n${separator}${quote}${comment}${schema.length === 1 && quote ? SEPARATORS.join('') : ''}`,
    );
    this.nullText = encodeUtf8(nullValue);
    this.writers = schema.map(({ type }) => this.cellWriter(type));
    this.typedColumn = quote ? schema.findIndex(({ type }) => !['string', 'binary', 'void'].includes(type.kind)) : -1;
  }

  preamble(): Uint8Array {
    const { options, schema } = this.settings;
    const { byteOrderMark, lineEnd, transcode } = this.encoding;
    if (flagOption(options, 'header') === false) return byteOrderMark;
    const names = columnOf(
      STRING,
      schema.map(({ name }) => name),
    );
    const { quote } = this.dialect;
    const quotesNumbers = looksLikeData(schema);
    this.out.length = 0;
    for (let i = 0; i < schema.length; i++) {
      if (i > 0) this.out.text(this.dialect.separator);
      if (quotesNumbers && isNumber(schema[i].name)) this.out.text(quote + schema[i].name + quote);
      else this.writeString(names, i);
    }
    this.out.span(lineEnd);
    return Buffer.concat([byteOrderMark, transcode(this.out.view())]);
  }

  encode({ length, columns }: Batch): Uint8Array {
    const { out, writers } = this;
    const separator = this.dialect.separator.charCodeAt(0);
    out.length = 0;
    for (let row = 0; row < length; row++) {
      const start = out.length;
      for (let i = 0; i < writers.length; i++) {
        if (i > 0) out.byte(separator);
        if (isValid(columns[i], row)) writers[i](out, columns[i], row);
        else out.span(this.nullText);
      }
      const isBare = out.length - start === writers.length - 1;
      if (isBare && this.mayFollowBareRow && this.typedColumn >= 0 && writers.length > 1) this.markRow(start);
      this.mayFollowBareRow = isBare;
      out.span(this.encoding.lineEnd);
    }
    return this.encoding.transcode(out.view());
  }

  /** Several rows of bare separators at the end of a file are taken for a spreadsheet's leftovers. */
  private markRow(start: number): void {
    const { separator, quote } = this.dialect;
    this.out.length = start + this.typedColumn;
    this.out.text(quote + quote + separator.repeat(this.writers.length - 1 - this.typedColumn));
  }

  private cellWriter(type: DataType): ValueWriter {
    if (type.kind === 'string') return (_, column, row) => this.writeString(column, row);
    const write = isNested(type) ? jsonWriter(type, this.settings) : scalarWriter(type, this.settings);
    if (isNumeric(type) && !this.quotesAll && SEPARATORS.includes(this.dialect.separator)) return write;
    const { cell } = this;
    return (_, column, row) => {
      cell.length = 0;
      write(cell, column, row);
      this.writeCell(cell.bytes, 0, cell.length);
    };
  }

  private writeString(column: Column, row: number): void {
    const { bytes, offsets } = column as BytesColumn;
    const start = offsets[row];
    const end = offsets[row + 1];
    const isFormula = start < end && STARTS_FORMULA[bytes[start]] && !HARMLESS.test(decodeUtf8(bytes, start, end));
    if (isFormula && this.isForSpreadsheet) {
      this.cell.length = 0;
      this.cell.byte(APOSTROPHE);
      this.cell.span(bytes, start, end);
      this.writeCell(this.cell.bytes, 0, this.cell.length);
      return;
    }
    if (isFormula) this.formulaCells++;
    this.writeCell(bytes, start, end);
  }

  private writeCell(source: Uint8Array, start: number, end: number): void {
    const { out, needsQuotes } = this;
    const target = out.reserve(2 * (end - start) + 2);
    let length = out.length;
    let at = start;
    while (at < end && needsQuotes[source[at]] === 0) target[length++] = source[at++];
    const isFragile =
      start === end || source[start] <= SPACE || source[end - 1] === SPACE || source[start] === MARK_START;
    const hasQuote = this.dialect.quote !== '';
    if (at === end && !(hasQuote && (isFragile || this.quotesAll))) {
      out.length = length;
      return;
    }
    if (!hasQuote)
      throw new PartwiseError(
        'INVALID_PARAMETER_VALUE',
        'A cell holds the separator or a line end, and the option quote is empty.',
      );
    const quote = this.dialect.quote.charCodeAt(0);
    const escaper = this.dialect.escape.charCodeAt(0);
    length = out.length;
    target[length++] = quote;
    for (at = start; at < end; at++) {
      const byte = source[at];
      if (byte === quote || byte === escaper) target[length++] = escaper;
      target[length++] = byte;
    }
    target[length] = quote;
    out.length = length + 1;
  }
}
