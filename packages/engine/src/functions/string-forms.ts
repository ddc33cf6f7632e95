// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** The code point of the first character, or 0 for an empty string. */
export const ascii = <A extends Operand>(text: A): Strict<number, Named<A>> => invoke('ascii', [text]);

/** The character whose code point is the number modulo 256. Empty for a negative number. */
export const chr = <A extends Operand>(code: A): Strict<string, Named<A>> => invoke('chr', [code]);

/** Another name for `chr`. */
export const char: typeof chr = (code) => invoke('char', [code]);

/** Upper case for the first letter of each word, and lower case for the rest. Only spaces end a word. */
export const initcap = <A extends Operand>(text: A): Strict<string, Named<A>> => invoke('initcap', [text]);

/** The text in single quotes, with a backslash before each of its own. */
export const quote = <A extends Operand>(text: A): Strict<string, Named<A>> => invoke('quote', [text]);

/** The Soundex code of a name. Text that does not start with an English letter stays as it is. */
export const soundex = <A extends Operand>(name: A): Strict<string, Named<A>> => invoke('soundex', [name]);

/** Whether the text is all digits and has a valid Luhn checksum. */
export const luhnCheck = <A extends Operand>(digits: A): Strict<boolean, Named<A>> => invoke('luhn_check', [digits]);

/**
 * Replaces capitals with `X`, small letters with `x` and digits with `n`, or with other characters. NULL keeps a kind.
 * A string for `upperChar` or `lowerChar` or `digitChar` or `otherChar` is a value.
 */
export const mask = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
>(
  str: A,
  upperChar?: B,
  lowerChar?: C,
  digitChar?: D,
  otherChar?: E,
): Result<string | null, Named<A> | B | C | D | E> =>
  invoke('mask', [str, upperChar, lowerChar, digitChar, otherChar], (i) => i === 1 || i === 2 || i === 3 || i === 4);

/** Fills in a format, as Java's `String.format` does. A string for `format` is a value. */
export const formatString = <A extends Operand, const B extends readonly Operand[]>(
  format: A,
  ...values: B
): Result<string | null, A | Named<B[number]>> => invoke('format_string', [format, ...values], (i) => i === 0);

/** Another name for `formatString`. */
export const printf: typeof formatString = (format, ...values) => invoke('printf', [format, ...values], (i) => i === 0);

/** The words of each sentence. A string for `language` or `country` is a value. */
export const sentences = <A extends Operand, B extends Operand = never, C extends Operand = never>(
  text: A,
  language?: B,
  country?: C,
): Result<string[][] | null, Named<A> | B | C> =>
  invoke('sentences', [text, language, country], (i) => i === 1 || i === 2);
