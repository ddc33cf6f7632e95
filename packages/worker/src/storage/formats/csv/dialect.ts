import type { FileOptions } from '#planner/plan/source';
import type { CsvDialect } from '../text/layout.js';
import { characterOption, flagOption, invalidOption } from '../text/options.js';

/** Those that are detected, in order of preference where all else is equal. */
export const SEPARATORS = ['\t', ';', '|', ','];

/** The dialect that the options give, with RFC 4180's for what they leave out. */
export function dialectOf(options: FileOptions): CsvDialect {
  const separator = characterOption(options, 'sep', 'delimiter') ?? ',';
  const quote = characterOption(options, 'quote') ?? '"';
  const escaper = (quote && characterOption(options, 'escape')) || quote;
  if (separator !== '' && (separator === quote || separator === escaper))
    throw invalidOption('sep', separator, 'other than the quote and the escape');
  const trims = flagOption(options, 'ignoreLeadingWhiteSpace') || flagOption(options, 'ignoreTrailingWhiteSpace');
  return {
    kind: 'csv',
    separator,
    quote,
    escape: escaper,
    comment: characterOption(options, 'comment') ?? '',
    isPadded: trims === true && separator !== ' ',
    nullValue: options.nullvalue ?? '',
    width: 0,
  };
}
