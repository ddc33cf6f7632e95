// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** Whether the part occurs in a string or a binary value. A string for `part` is a value. */
export const contains = <A extends Operand, B extends Operand>(text: A, part: B): Strict<boolean, Named<A> | B> =>
  invoke('contains', [text, part], (i) => i === 1);

/** Whether a string or a binary value starts with the part. A string for `part` is a value. */
export const startswith = <A extends Operand, B extends Operand>(text: A, part: B): Strict<boolean, Named<A> | B> =>
  invoke('startswith', [text, part], (i) => i === 1);

/** Whether a string or a binary value ends with the part. A string for `part` is a value. */
export const endswith = <A extends Operand, B extends Operand>(text: A, part: B): Strict<boolean, Named<A> | B> =>
  invoke('endswith', [text, part], (i) => i === 1);

/**
 * The position from 1 where the part first occurs, at or after `start`; otherwise 0. A string for `part` is a value.
 */
export const locate = <A extends Operand, B extends Operand, C extends Operand = never>(
  part: A,
  text: B,
  start?: C,
): Result<number | null, A | Named<B> | Named<C>> => invoke('locate', [part, text, start], (i) => i === 0);

/** Another name for `locate`. */
export const position: typeof locate = (part, text, start) => invoke('position', [part, text, start], (i) => i === 0);

/** The position from 1 where the part first occurs, or 0. A string for `part` is a value. */
export const instr = <A extends Operand, B extends Operand>(text: A, part: B): Strict<number, Named<A> | B> =>
  invoke('instr', [text, part], (i) => i === 1);

/** The position from 1 of an item in a list separated by commas, or 0. */
export const findInSet = <A extends Operand, B extends Operand>(
  item: A,
  list: B,
): Strict<number, Named<A> | Named<B>> => invoke('find_in_set', [item, list]);

/** Replaces, or by default removes, every occurrence of a part. A string for `part` or `replacement` is a value. */
export const replace = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  part: B,
  replacement?: C,
): Strict<string, Named<A> | B | C> => invoke('replace', [text, part, replacement], (i) => i === 1 || i === 2);

/**
 * Replaces each character of `from` with the one at the same position in `to`, or removes it if there is none. A string
 * for `from` or `to` is a value.
 */
export const translate = <A extends Operand, B extends Operand, C extends Operand>(
  text: A,
  from: B,
  to: C,
): Strict<string, Named<A> | B | C> => invoke('translate', [text, from, to], (i) => i === 1 || i === 2);

/**
 * What precedes the given occurrence of a delimiter, or for a negative count what follows it, from the end. A string
 * for `delimiter` is a value.
 */
export const substringIndex = <A extends Operand, B extends Operand, C extends Operand>(
  text: A,
  delimiter: B,
  count: C,
): Strict<string, Named<A> | B | Named<C>> => invoke('substring_index', [text, delimiter, count], (i) => i === 1);

/**
 * One of the parts between delimiters, from 1, or from the end when negative. Empty beyond the last. A string for
 * `delimiter` is a value.
 */
export const splitPart = <A extends Operand, B extends Operand, C extends Operand>(
  text: A,
  delimiter: B,
  position: C,
): Strict<string, Named<A> | B | Named<C>> => invoke('split_part', [text, delimiter, position], (i) => i === 1);

/** The fewest insertions, deletions and replacements between two strings, or -1 if that is above the threshold. */
export const levenshtein = <A extends Operand, B extends Operand, C extends Operand = never>(
  left: A,
  right: B,
  threshold?: C,
): Strict<number, Named<A> | Named<B> | Named<C>> => invoke('levenshtein', [left, right, threshold]);
