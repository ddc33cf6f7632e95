// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { NotNull } from '../column/value-types.js';

/** The number of code points in a string, or of bytes in a binary value. */
export const length = <A extends Operand>(text: A): Strict<number, Named<A>> => invoke('length', [text]);

/** Another name for `length`. */
export const len: typeof length = (text) => invoke('len', [text]);

/** Another name for `length`. */
export const charLength: typeof length = (text) => invoke('char_length', [text]);

/** Another name for `length`. */
export const characterLength: typeof length = (text) => invoke('character_length', [text]);

/** The number of bytes, in UTF-8 for a string. */
export const octetLength = <A extends Operand>(text: A): Strict<number, Named<A>> => invoke('octet_length', [text]);

/** The number of bits, in UTF-8 for a string. */
export const bitLength = <A extends Operand>(text: A): Strict<number, Named<A>> => invoke('bit_length', [text]);

/** Joins strings, binary values or arrays end to end, as `||` does. NULL if any of them is. */
export const concat = <const A extends readonly Operand[]>(
  ...values: A
): Result<NotNull<TypeOf<Named<A[number]>>> | null, Named<A[number]>> => invoke('concat', [...values]);

/** Joins strings, and the elements of arrays, with a separator. It skips NULLs. A string for `separator` is a value. */
export const concatWs = <A extends Operand, const B extends readonly Operand[]>(
  separator: A,
  ...values: B
): Result<string | null, A | Named<B[number]>> => invoke('concat_ws', [separator, ...values], (i) => i === 0);

/** The part that starts at a position from 1, or from the end when negative, and has at most this length. */
export const substring = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  position: B,
  length?: C,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B> | Named<C>> => invoke('substring', [text, position, length]);

/** Another name for `substring`. */
export const substr: typeof substring = (text, position, length) => invoke('substr', [text, position, length]);

/** The first characters of a string, or bytes of a binary value. */
export const left = <A extends Operand, B extends Operand>(
  text: A,
  length: B,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('left', [text, length]);

/** The last characters of a string. */
export const right = <A extends Operand, B extends Operand>(text: A, length: B): Strict<string, Named<A> | Named<B>> =>
  invoke('right', [text, length]);

/** Removes spaces, or any of these characters, from both ends. A string for `characters` is a value. */
export const btrim = <A extends Operand, B extends Operand = never>(
  text: A,
  characters?: B,
): Strict<string, Named<A> | B> => invoke('btrim', [text, characters], (i) => i === 1);

/** The string in upper case. */
export const upper = <A extends Operand>(text: A): Strict<string, Named<A>> => invoke('upper', [text]);

/** Another name for `upper`. */
export const ucase: typeof upper = (text) => invoke('ucase', [text]);

/** The string in lower case. */
export const lower = <A extends Operand>(text: A): Strict<string, Named<A>> => invoke('lower', [text]);

/** Another name for `lower`. */
export const lcase: typeof lower = (text) => invoke('lcase', [text]);

/**
 * Pads the start to this length, with spaces or zero bytes by default. A longer value is cut. A string for `pad` is a
 * value.
 */
export const lpad = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  length: B,
  pad?: C,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B> | C> => invoke('lpad', [text, length, pad], (i) => i === 2);

/**
 * Pads the end to this length, with spaces or zero bytes by default. A longer value is cut. A string for `pad` is a
 * value.
 */
export const rpad = <A extends Operand, B extends Operand, C extends Operand = never>(
  text: A,
  length: B,
  pad?: C,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B> | C> => invoke('rpad', [text, length, pad], (i) => i === 2);

/** The string this many times over. */
export const repeat = <A extends Operand, B extends Operand>(text: A, count: B): Strict<string, Named<A> | Named<B>> =>
  invoke('repeat', [text, count]);

/** A string of this many spaces. */
export const space = <A extends Operand>(count: A): Strict<string, Named<A>> => invoke('space', [count]);

/** The characters, bytes or elements in reverse order. */
export const reverse = <A extends Operand>(value: A): Strict<NotNull<TypeOf<Named<A>>>, Named<A>> =>
  invoke('reverse', [value]);

/** Replaces `length` characters from a position. By default that is the replacement's own length. */
export const overlay = <A extends Operand, B extends Operand, C extends Operand, D extends Operand = never>(
  text: A,
  replacement: B,
  position: C,
  length?: D,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B> | Named<C> | Named<D>> =>
  invoke('overlay', [text, replacement, position, length]);

/** The value at a position from 1 among the rest. Beyond them it fails in ANSI mode, and is otherwise NULL. */
export const elt = <A extends Operand, B extends Operand, const C extends readonly Operand[]>(
  position: A,
  value: B,
  ...more: C
): Result<string | Uint8Array | null, Named<A> | Named<B> | Named<C[number]>> =>
  invoke('elt', [position, value, ...more]);
