import { PartwiseError } from '#planner/errors';
import type { FileOptions, InputFile } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import { type ByteSource, withFile } from '../../stores/file-bytes.js';
import { nameFinder } from '../column-names.js';
import { detectEncoding } from '../text/encoding.js';
import { TEXT, UNKNOWN } from '../text/inference/guess.js';
import { infer, schemaOf } from '../text/inference/infer.js';
import type { TextLayout } from '../text/layout.js';
import { MAX_COLUMNS } from '../text/limits.js';
import { asciiOf, skipLines } from '../text/line-starts.js';
import { countOption, flagOption, modeOf, notationOf, refuseUnsupported, sampleBytesOf } from '../text/options.js';
import { malformed } from '../text/records.js';
import { textReader } from '../text/text-reader.js';
import { columnNames, headerCells, pairColumns, spellingGuess } from './columns.js';
import { detectTable, type Table } from './detect-dialect.js';
import { endOfData, endsWithTotal } from './detect-footer.js';
import { startsWithHeader } from './detect-header.js';
import { QuoteTracker } from './track-quotes.js';

const GLANCE_BYTES = 2 ** 14;

export const csvReader = textReader(
  async (file, options, schema) => withFile(file, (source) => describeCsv(file, source, options, schema)),
  ({ grammar }) => (grammar.kind === 'csv' && grammar.quote ? new QuoteTracker(grammar) : undefined),
);

function describeCsv(file: InputFile, source: ByteSource, given: FileOptions, schema: Schema | undefined) {
  refuseUnsupported(given);
  const whole = { ...detectEncoding(source, given), end: source.size };
  const headAt = (start: number) => asciiOf(source, whole, start, Math.min(whole.end, start + GLANCE_BYTES));
  const declared = /^"?sep=([\t -~])"?[\r\n]/i.exec(headAt(whole.start))?.[1];
  const options = declared && given.delimiter === undefined ? { sep: declared, ...given } : given;
  const skipped = (declared ? 1 : 0) + (countOption(options, 'skipRows') ?? 0);
  const framing = { ...whole, start: skipLines(source, whole, skipped) };

  const table = detectTable(file, framing, options, headAt(framing.start));
  const [first] = table.rows;
  if (first) checkFirstRow(file, first.cells.length, skipped + first.line + 1);
  const hasHeader = first !== undefined && (flagOption(options, 'header') ?? looksHeaded(table, schema));
  const header = hasHeader ? columnNames(headerCells(table.rows)) : undefined;
  const columns = schema && pairColumns(flagOption(options, 'enforceSchema') ? undefined : header, schema);
  const names =
    columns?.map((column, i) => column?.name ?? header?.[i] ?? '') ??
    header ??
    columnNames(first?.cells.map(() => '') ?? []);
  const linesBefore = hasHeader ? first.nextLine : table.title.length > 0 ? first.line : 0;

  const notation = { ...notationOf(options), separator: table.dialect.separator };
  const isUntyped = flagOption(options, 'inferSchema') === false;
  const guessAt = (i: number) => (columns ? spellingGuess(columns[i], notation) : isUntyped ? TEXT : UNKNOWN);
  const start = names.length === 0 ? whole.end : skipLines(source, framing, linesBefore);
  const layout: TextLayout = {
    ...framing,
    start,
    grammar: { ...table.dialect, width: names.length },
    firstLine: 1 + skipped + linesBefore,
    hasHeader,
    mode: modeOf(options),
    notation,
    cells: names.map((name, i) => ({ name, guess: guessAt(i) })),
    isInferred: schema === undefined,
    isWidened: false,
  };
  const inferred = infer(file, layout, sampleBytesOf(options));
  const found = columns?.filter((column) => column !== undefined) ?? schemaOf(inferred);
  const hasValues = found.some(({ type }) => type.kind !== 'string' && type.kind !== 'void');
  const end = hasValues ? endOfData(source, inferred, table.dialect) : inferred.end;
  const trimmed = { ...inferred, end };
  return { schema: found, layout: { ...trimmed, endsWithTotal: hasValues && endsWithTotal(source, trimmed) } };
}

function checkFirstRow({ name }: InputFile, width: number, line: number): void {
  if (width === 0)
    throw malformed('Text follows the quote that closes a cell of the first record. Check the options sep and quote.', {
      file: name,
      line,
    });
  if (width > MAX_COLUMNS)
    throw new PartwiseError('EXCEED_LIMIT_LENGTH', `The file has more than ${MAX_COLUMNS} columns.`);
}

function looksHeaded({ rows }: Table, schema: Schema | undefined): boolean {
  if (!schema) return startsWithHeader(rows);
  const find = nameFinder(schema);
  const { cells } = rows[0];
  if (cells.some((cell) => find(cell) >= 0)) return true;
  // Other names show only where none of them could be a value of its column.
  const typed = cells.filter((_, i) => i < schema.length && !['string', 'binary'].includes(schema[i].type.kind));
  return (
    typed.length > 0 &&
    typed.every(
      (cell) =>
        /^\p{L}/u.test(cell) &&
        !/^(?:[tfyn]|true|false|yes|no|null|none|n\/?an?|inf\w*|interval .*)$/i.test(cell) &&
        !/\d{4}/.test(cell),
    )
  );
}
