// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/**
 * Whether all of the text fits the pattern, in which `_` is any one character and `%` any run of them. A string for
 * `pattern` or `escape` is a value.
 */
export const like = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  pattern: B,
  escape_?: C,
): Result<boolean | null, Named<A> | B | C> => invoke('like', [text, pattern, escape_], (i) => i === 1 || i === 2);

/** As `like`, ignoring case. A string for `pattern` or `escape` is a value. */
export const ilike = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  pattern: B,
  escape_?: C,
): Strict<boolean, Named<A> | B | C> => invoke('ilike', [text, pattern, escape_], (i) => i === 1 || i === 2);

/** Whether a Java regular expression matches anywhere in the text. A string for `regex` is a value. */
export const rlike = <A extends Operand, B extends Operand>(text: A, regex: B): Result<boolean | null, Named<A> | B> =>
  invoke('rlike', [text, regex], (i) => i === 1);

/** Another name for `rlike`. */
export const regexp: typeof rlike = (text, regex) => invoke('regexp', [text, regex], (i) => i === 1);

/** Another name for `rlike`. */
export const regexpLike: typeof rlike = (text, regex) => invoke('regexp_like', [text, regex], (i) => i === 1);

/** The number of matches. A string for `regex` is a value. */
export const regexpCount = <A extends Operand, B extends Operand>(
  text: A,
  regex: B,
): Result<number | null, Named<A> | B> => invoke('regexp_count', [text, regex], (i) => i === 1);

/**
 * A group of the first match, by default group 1. Group 0 is the whole match. Empty if nothing matches. A string for
 * `regex` is a value.
 */
export const regexpExtract = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  regex: B,
  group?: C,
): Strict<string, Named<A> | B | Named<C>> => invoke('regexp_extract', [text, regex, group], (i) => i === 1);

/** A group of each match, by default group 1. A string for `regex` is a value. */
export const regexpExtractAll = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  regex: B,
  group?: C,
): Strict<(string | null)[], Named<A> | B | Named<C>> =>
  invoke('regexp_extract_all', [text, regex, group], (i) => i === 1);

/** The first match, or NULL if there is none or it is empty. A string for `regex` is a value. */
export const regexpSubstr = <A extends Operand, B extends Operand>(
  text: A,
  regex: B,
): Result<string | null, Named<A> | B> => invoke('regexp_substr', [text, regex], (i) => i === 1);

/**
 * The position from 1 of the first match, or 0. As in Spark, `group` has no effect. A string for `regex` is a value.
 */
export const regexpInstr = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  regex: B,
  group?: C,
): Strict<number, Named<A> | B | Named<C>> => invoke('regexp_instr', [text, regex, group], (i) => i === 1);

/**
 * Replaces each match from a position on. In the replacement, `$1` stands for group 1. A string for `regex` or
 * `replacement` is a value.
 */
export const regexpReplace = <A extends Operand, B extends Operand, C extends Operand, D extends Operand = never>(
  text: A,
  regex: B,
  replacement: C,
  position?: D,
): Result<string | null, Named<A> | B | C | Named<D>> =>
  invoke('regexp_replace', [text, regex, replacement, position], (i) => i === 1 || i === 2);

/**
 * The parts between the matches of a regular expression: at most `limit` of them, if that is positive. A string for
 * `regex` is a value.
 */
export const split = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  regex: B,
  limit?: C,
): Result<string[] | null, Named<A> | B | Named<C>> => invoke('split', [text, regex, limit], (i) => i === 1);

/**
 * Cuts text into entries, and each into a key and a value, at regular expressions: by default `,` and `:`. A string for
 * `betweenEntries` or `afterKey` is a value.
 */
export const strToMap = <A extends Operand, B extends Operand = never, C extends Operand = never>(
  text: A,
  betweenEntries?: B,
  afterKey?: C,
): Strict<Map<string, string | null>, Named<A> | B | C> =>
  invoke('str_to_map', [text, betweenEntries, afterKey], (i) => i === 1 || i === 2);
