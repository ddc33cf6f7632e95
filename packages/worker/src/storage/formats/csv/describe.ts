import { PartwiseError } from '#planner/errors';
import type { FileOptions, InputFile } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import type { ByteSource } from '../../stores/file-bytes.js';
import { doubtAboutMarks } from '../text/inference/decimal-marks.js';
import { TEXT, UNKNOWN } from '../text/inference/guess.js';
import { infer, schemaOf } from '../text/inference/infer.js';
import type { CsvDialect, TextLayout } from '../text/layout.js';
import { MAX_COLUMNS } from '../text/limits.js';
import { skipLines } from '../text/line-starts.js';
import {
  countOption,
  faultPolicyOf,
  flagOption,
  notationOf,
  refuseUnsupported,
  sampleBytesOf,
} from '../text/options.js';
import { withBestQuoting } from '../text/quoting.js';
import { malformed } from '../text/records.js';
import /* defer */ * as variants from '../text/variants.js';
import { columnNames, headerCells, pairColumns, spellingGuess } from './columns.js';
import { quotingsOf, type Table } from './detect-dialect.js';
import { hasRowOfUnits, judgeHeader, matchesAsHeader, type Verdict } from './detect-header.js';
import { dialectOf } from './dialect.js';
import { findTable } from './find-table.js';
import type { SampleRow } from './sample-rows.js';

export function describeCsv(file: InputFile, source: ByteSource, options: FileOptions, given?: Schema) {
  refuseUnsupported(options);
  const policy = faultPolicyOf(options, given);
  const { singlevariantcolumn: variantColumn } = options;
  const whole = variantColumn === undefined ? undefined : variants.singleVariantSchema(variantColumn, options, given);
  const schema = whole ? undefined : given?.filter(({ name }) => name !== policy.corruptColumn);
  const { table, text, assumptions } = findTable(file, source, options);
  const [first] = table.rows;
  const { isHeader: hasHeader, certainty } = verdictOn(table, options, schema);
  if (first && (hasHeader || !schema)) checkFirstRow(file, first, options);
  if (certainty === 'doubtful') assumptions.push(doubtAboutHeader(hasHeader));
  if (hasHeader && !schema && hasRowOfUnits(table.rows))
    assumptions.push(
      `line ${table.rows[1].line} looks like units, but is read as data (skipRows with a schema leaves it out)`,
    );

  const isGuessed = first && !schema && !whole && options.header === undefined;
  const header = hasHeader ? columnNames(headerCells(table.rows)) : undefined;
  const columns = schema && pairColumns(flagOption(options, 'enforceSchema') ? undefined : header, schema);
  const names =
    columns?.map((column, i) => column?.name ?? header?.[i] ?? '') ??
    header ??
    columnNames(first?.cells.map(() => '') ?? []);
  const notation = { ...notationOf(options), separator: table.dialect.separator };
  const isUntyped = whole !== undefined || flagOption(options, 'inferSchema') === false;
  const guessAt = (i: number) => (columns ? spellingGuess(columns[i], notation) : isUntyped ? TEXT : UNKNOWN);
  const layout: TextLayout = {
    ...skipLines(source, text, hasHeader ? first.nextLine - text.firstLine : 0),
    ...(names.length === 0 && { start: text.end }),
    ...policy,
    variantColumn,
    grammar: { ...table.dialect, width: names.length },
    hasHeader,
    firstRecord: isGuessed ? { cells: first.cells, isProvenHeader: hasHeader && certainty === 'proven' } : undefined,
    otherQuotings: quotingsOf(table, options),
    maxCellLength: options.maxcharspercolumn === '-1' ? undefined : countOption(options, 'maxCharsPerColumn'),
    notation,
    cells: names.map((name, i) => ({ name, guess: guessAt(i) })),
    isInferred: !schema && !whole,
    isWidened: false,
  };

  const sampleBytes = sampleBytesOf(options, file.size);
  const inferred = infer(file, withBestQuoting(file, layout, sampleBytes), sampleBytes);
  if ((inferred.grammar as CsvDialect).quote !== dialectOf(options).quote)
    assumptions.push(
      'quotes are taken for plain text, since they do not enclose cells (the option quote changes that)',
    );
  const corrupt = given?.filter(({ name }) => name === policy.corruptColumn) ?? [];
  const found =
    whole ?? (columns ? [...columns.filter((column) => column !== undefined), ...corrupt] : schemaOf(inferred));
  const mayHaveFooter = found.some(({ type }) => type.kind !== 'string' && type.kind !== 'void');
  return {
    schema: found,
    layout: { ...inferred, mayHaveFooter, assumptions: [...assumptions, ...doubtAboutMarks(inferred)] },
  };
}

export const doubtAboutHeader = (hasHeader: boolean) =>
  `the first row is taken for ${hasHeader ? 'the header' : 'data'} (the option header changes that)`;

function verdictOn({ rows, hasRowNames }: Table, options: FileOptions, schema: Schema | undefined): Verdict {
  const isHeader =
    rows.length > 0 && (flagOption(options, 'header') ?? (hasRowNames || (schema && matchesAsHeader(rows[0], schema))));
  return isHeader === undefined ? judgeHeader(rows) : { isHeader, certainty: 'proven' };
}

function checkFirstRow({ name }: InputFile, { cells, line }: SampleRow, options: FileOptions): void {
  if (cells.length === 0) {
    const reason = 'Text follows the quote that closes a cell of the first record. Check the options sep and quote.';
    throw malformed(reason, { file: name, line });
  }
  const limit = Math.min(MAX_COLUMNS, countOption(options, 'maxColumns') ?? MAX_COLUMNS);
  if (cells.length > limit) throw new PartwiseError('EXCEED_LIMIT_LENGTH', `The file has more than ${limit} columns.`);
}
