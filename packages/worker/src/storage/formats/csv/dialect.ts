import type { FileOptions } from '#planner/plan/source';
import type { CsvDialect, Quoting } from '../text/layout.js';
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
  const leading = flagOption(options, 'ignoreLeadingWhiteSpace');
  const trailing = flagOption(options, 'ignoreTrailingWhiteSpace');
  return {
    kind: 'csv',
    separator,
    quote,
    escape: escaper,
    comment: characterOption(options, 'comment') ?? '',
    isPadded: (leading ?? trailing ?? false) && separator !== ' ',
    trimsEnds: (trailing ?? leading ?? false) && separator !== ' ',
    spansLines: flagOption(options, 'multiLine') ?? true,
    keepsEmptyCells: false,
    nullValue: options.nullvalue ?? '',
    width: 0,
  };
}

/** The ways to read quotes that the options leave open: Spark's and MySQL's, and that of dumps which quote nothing. */
export function otherQuotings({ separator, quote }: CsvDialect, options: FileOptions): Quoting[] {
  if (options.escape !== undefined || quote === '' || separator === '\\') return [];
  const mayQuoteNothing = options.quote === undefined && (separator === '\t' || separator === '|');
  return [{ quote, escape: '\\' }, ...(mayQuoteNothing ? [{ quote: '', escape: '' }] : [])];
}
