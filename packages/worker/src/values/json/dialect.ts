/** What a reader takes beyond the standard. */
export interface JsonDialect {
  readonly comments: boolean;
  readonly bareKeys: boolean;
  readonly apostrophes: boolean;
  readonly leadingZeros: boolean;
  readonly nonNumbers: boolean;
  readonly anyEscape: boolean;
  readonly controls: boolean;
  /** What other languages print: `True` in any letter case, and the escapes `\xe9` and `\U0001f600`. */
  readonly isLax: boolean;
  /** `None`, `nan`, `inf`, tuples, and keys that are no strings. */
  readonly isPython: boolean;
  /** Arrays and objects inside one another. */
  readonly maxDepth: number;
}

/** Jackson's dialect, as Spark's options change it. */
export const jsonDialect = (options: { flag(name: string, fallback: boolean): boolean }): JsonDialect => ({
  comments: options.flag('allowComments', false),
  bareKeys: options.flag('allowUnquotedFieldNames', false),
  apostrophes: options.flag('allowSingleQuotes', true),
  leadingZeros: options.flag('allowNumericLeadingZeros', false),
  nonNumbers: options.flag('allowNonNumericNumbers', true),
  anyEscape: options.flag('allowBackslashEscapingAnyCharacter', false),
  controls: options.flag('allowUnquotedControlChars', false),
  isLax: false,
  isPython: false,
  maxDepth: 1000,
});
