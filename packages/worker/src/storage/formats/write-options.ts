// Every option that says something about how files are written is either honoured by their format or refused here.
// Those that speak only of reading pass, since a table keeps one set of options for both.
import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import type { Format } from './format.js';
import { checkOptionNames } from './option-names.js';
import { FORMATS } from './registry.js';

/** Spark's, which no format honours. */
const UNHONOURED = ['decimal', 'escapeQuotes', 'locale', 'writeNonAsciiCharacterAsCodePoint'];

const RESTRICTED = new Map(
  [...UNHONOURED, ...FORMATS.flatMap(({ writeOptions = [] }) => writeOptions)].map((name) => [
    name.toLowerCase(),
    name,
  ]),
);

/** Values that ask for what happens anyway. */
const NEUTRAL: Readonly<Record<string, RegExp>> = {
  charset: /^utf-?8$/i,
  encoding: /^utf-?8$/i,
  header: /^true$/i,
  decimal: /^\.$/,
  escapeQuotes: /^true$/i,
  locale: /^en([-_]us)?$/i,
  writeNonAsciiCharacterAsCodePoint: /^false$/i,
  ignoreLeadingWhiteSpace: /^false$/i,
  ignoreTrailingWhiteSpace: /^false$/i,
  ignoreNullFields: /^false$/i,
  quoteAll: /^false$/i,
  spreadsheet: /^false$/i,
};

const TEXT_COMPRESSIONS: Readonly<Record<string, string>> = { gz: 'gzip', zst: 'zstd' };

/** The options for writing to `path`, with the defaults that its ending and the session's settings give. */
export function writeOptions(
  given: FileOptions,
  format: Format,
  path: string,
  config: Readonly<Record<string, string>> = {},
): FileOptions {
  checkOptionNames(given, 'writing');
  for (const [key, value] of Object.entries(given)) {
    // Hadoop's names have a dot.
    const name = key.includes('.') ? key : RESTRICTED.get(key);
    if (name === undefined || format.writeOptions?.includes(name) || NEUTRAL[name]?.test(value)) continue;
    const reason = `The option ${name} is ${JSON.stringify(value)}, which has no effect on writing ${format.name} files. Leave it out.`;
    throw new PartwiseError('INVALID_PARAMETER_VALUE', reason);
  }
  const [, tsv, ending] = /(\.tsv)?(?:\.(gz|zst))?$/.exec(path.toLowerCase()) as RegExpExecArray;
  const compression =
    given.codec ??
    given[`${format.name}.compression`] ??
    (format.isText ? TEXT_COMPRESSIONS[ending] : config[`spark.sql.${format.name}.compression.codec`]);
  return { ...(compression && { compression }), ...(tsv && given.delimiter === undefined && { sep: '\t' }), ...given };
}

/** As in Spark, a number below 1 sets no limit. The session's setting leaves a single file alone. */
export function maxRecordsPerFile(
  { maxrecordsperfile: given }: FileOptions,
  isFolder: boolean,
  config: Readonly<Record<string, string>> = {},
): number | undefined {
  const text = given ?? (isFolder ? config['spark.sql.files.maxRecordsPerFile'] : undefined) ?? '0';
  const invalid = (reason: string) =>
    new PartwiseError(
      'INVALID_PARAMETER_VALUE',
      `The option maxRecordsPerFile is ${JSON.stringify(text)}, but ${reason}.`,
    );
  if (!/^-?\d+$/.test(text)) throw invalid('must be a whole number');
  if (Number(text) < 1) return undefined;
  if (!isFolder) throw invalid('the output is a single file. Write to a folder, or set singleFile to false');
  return Number(text);
}
