import { PartwiseError, unsupported } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import type { Schema } from '#planner/types/data-type';
import { nameFinder } from '../column-names.js';
import { CORRUPT_COLUMN } from '../format.js';
import type { DecimalMark, Mode, Notation } from './layout.js';

/** Spark's options that would change what is read or written, and that nothing here honours. */
const UNSUPPORTED = [
  'emptyValue',
  'nanValue',
  'positiveInf',
  'negativeInf',
  'charToEscapeQuoteEscaping',
  'unescapedQuoteHandling',
  'timeFormat',
];
const UNSUPPORTED_FLAGS = ['prefersDecimal', 'primitivesAsString', 'dropFieldIfAllNull', 'inferTimestamp', 'pretty'];

export const invalidOption = (name: string, value: string, expected: string) =>
  new PartwiseError(
    'INVALID_PARAMETER_VALUE',
    `The option ${name} is ${JSON.stringify(value)}, but must be ${expected}.`,
  );

export function flagOption(options: FileOptions, name: string): boolean | undefined {
  const value = options[name.toLowerCase()];
  if (value === undefined) return undefined;
  if (!/^(true|false)$/i.test(value)) throw invalidOption(name, value, 'true or false');
  return value.length === 4;
}

export function countOption(options: FileOptions, name: string): number | undefined {
  const value = options[name.toLowerCase()];
  if (value !== undefined && !/^\d{1,15}$/.test(value)) throw invalidOption(name, value, 'a whole number');
  return value === undefined ? undefined : Number(value);
}

/** One ASCII character, or the empty string for none. */
export function characterOption(options: FileOptions, name: string, alias = name): string | undefined {
  const value = options[name] ?? options[alias];
  if (value === undefined) return undefined;
  const character = value === '\\t' ? '\t' : value === '\0' ? '' : value;
  if (character.length > 1 || character > '\x7f' || character === '\n' || character === '\r')
    throw invalidOption(name, value, 'one ASCII character other than a line end');
  return character;
}

export function refuseUnsupported(options: FileOptions): void {
  const name =
    UNSUPPORTED.find((each) => options[each.toLowerCase()] !== undefined) ??
    UNSUPPORTED_FLAGS.find((each) => flagOption(options, each));
  if (name) throw unsupported(`the option ${name}`);
  if (flagOption(options, 'enableDateTimeParsingFallback') === false)
    throw unsupported('false for the option enableDateTimeParsingFallback');
  if (!['\n', '\r\n', '\r'].includes(options.linesep ?? '\n'))
    throw invalidOption('lineSep', options.linesep, 'LF, CRLF or CR');
}

function modeOf({ mode }: FileOptions, usual: Mode): Mode {
  if (mode === undefined) return usual;
  const upper = mode.toUpperCase();
  if (upper === 'FAILFAST' || upper === 'PERMISSIVE' || upper === 'DROPMALFORMED') return upper;
  throw invalidOption('mode', mode, 'FAILFAST, PERMISSIVE or DROPMALFORMED');
}

/** What becomes of malformed records. A column for their text would be of no use if the first one failed the job. */
export function faultPolicyOf(options: FileOptions, schema: Schema | undefined) {
  const given = options.columnnameofcorruptrecord;
  const column = schema?.[nameFinder(schema)(given ?? CORRUPT_COLUMN)];
  if (given === '' || (schema && given !== undefined && !column))
    throw invalidOption('columnNameOfCorruptRecord', given, 'the name of a column that the schema has for it');
  if (column && column.type.kind !== 'string')
    throw new PartwiseError('INVALID_CORRUPT_RECORD_TYPE', `The column ${column.name} must be a string.`);
  const corruptColumn = column?.name ?? given;
  return {
    corruptColumn,
    mode: modeOf(options, corruptColumn === undefined ? 'FAILFAST' : 'PERMISSIVE'),
    checksAllColumns: flagOption(options, 'columnPruning') === false,
  };
}

export const notationOf = (options: FileOptions): Notation => ({
  timeZone: options.timezone ?? 'UTC',
  dateFormat: options.dateformat,
  timestampFormat: options.timestampformat ?? options.timestampntzformat,
  timestampNtzFormat: options.timestampntzformat ?? options.timestampformat,
  hasNoDates: flagOption(options, 'preferDate') === false,
  decimalMark: decimalMarkOf(options),
});

function decimalMarkOf({ decimal, locale }: FileOptions): DecimalMark | undefined {
  if (decimal === '.' || decimal === ',') return decimal;
  if (decimal !== undefined) throw invalidOption('decimal', decimal, "'.' or ','");
  if (locale === undefined) return undefined;
  try {
    return (1.5).toLocaleString(locale.replace('_', '-')).includes(',') ? ',' : '.';
  } catch {
    throw invalidOption('locale', locale, 'a language tag such as de-DE');
  }
}

/** How much of a file its types are inferred from. */
export function sampleBytesOf(options: FileOptions, fileBytes: number): number {
  const { samplingratio: ratio = '' } = options;
  if (ratio && !(Number(ratio) > 0)) throw invalidOption('samplingRatio', ratio, 'a number above 0');
  if (options.samplesize?.toLowerCase() === 'all') return Infinity;
  return countOption(options, 'sampleSize') ?? Math.max(2 ** 20, Number(ratio) * fileBytes);
}
