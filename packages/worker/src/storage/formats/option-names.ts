import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import { suggestNames } from '#planner/suggest-names';

type Words<Text, Found = never> = Text extends `${infer Word} ${infer Rest}`
  ? Words<Rest, Found | Bare<Word>>
  : Found | Bare<Text>;
type Bare<Word> = Word extends `${infer Name}\n` ? Name : Exclude<Word, ''>;

const words = <Text extends string>(text: Text) => text.trim().split(/\s+/) as Words<Text>[];

const BOTH_WAYS = `charset compression dateFormat delimiter encoding escape header ignoreLeadingWhiteSpace
  ignoreTrailingWhiteSpace lineSep mode multiLine nullValue quote sep timeZone timestampFormat timestampNTZFormat`;

/** For all formats together, since the command line gives its options to every file. */
const OWN = {
  reading: words(`${BOTH_WAYS} basePath columnNameOfCorruptRecord comment datetimeRebaseMode decimal enforceSchema
    inferSchema int96RebaseMode locale pathGlobFilter sampleSize schema singleVariantColumn skipRows upload wholeText`),
  writing: words(`${BOTH_WAYS} ignoreNullFields maxRecordsPerFile partitionBy quoteAll singleFile spreadsheet`),
};

/** The rest of Spark's. The format that one of them bears on honours it or refuses it. */
const SPARK_ONLY = words(`allowBackslashEscapingAnyCharacter allowComments allowNonNumericNumbers
  allowNumericLeadingZeros allowSingleQuotes allowUnquotedControlChars allowUnquotedFieldNames
  charToEscapeQuoteEscaping codec columnPruning dropFieldIfAllNull emptyValue
  enableDateTimeParsingFallback escapeQuotes extension ignoreCorruptFiles ignoreMissingFiles inferTimestamp
  inputBufferSize maxCharsPerColumn maxColumns mergeSchema modifiedAfter modifiedBefore nanValue
  negativeInf partitionOverwriteMode positiveInf preferDate prefersDecimal pretty primitivesAsString
  recursiveFileLookup samplingRatio timeFormat unescapedQuoteHandling useUnsafeRow writeNonAsciiCharacterAsCodePoint`);

/** A table takes these out before the rest are checked. */
type TableOptionName =
  'path' | 'versionAsOf' | 'timestampAsOf' | 'replaceWhere' | 'overwriteSchema' | 'txnAppId' | 'txnVersion';

/** For the API's types, which refuse any other as this file does. */
export type FileOptionName = (typeof OWN)[keyof typeof OWN][number] | (typeof SPARK_ONLY)[number] | TableOptionName;

const KNOWN = new Set([...OWN.reading, ...OWN.writing, ...SPARK_ONLY].map((name) => name.toLowerCase()));

/** Refuses a mistyped option, which would otherwise silently leave its default in force. Hadoop's names have a dot. */
export function checkOptionNames(options: FileOptions, use: keyof typeof OWN): void {
  const unknown = Object.keys(options).find((name) => !KNOWN.has(name) && !name.includes('.'));
  if (unknown === undefined) return;
  const candidates = OWN[use].map((name) => [name]);
  const reason = `There is no option '${unknown}' for ${use} files.${suggestNames(unknown, candidates, 1)}`;
  throw new PartwiseError('INVALID_PARAMETER_VALUE', reason);
}
