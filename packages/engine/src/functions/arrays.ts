// Generated from the registry by `npm run generate`.
import type { AnArray, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { ElementOf, NotNull } from '../column/value-types.js';

/** The array with one more element at its end. A string for `element` is a value. */
export const arrayAppend = <A extends Operand, B extends Operand>(
  array: A,
  element: B,
): Strict<(ElementOf<TypeOf<Named<A>>> | TypeOf<B>)[], Named<A> | B> =>
  invoke('array_append', [array, element], (i) => i === 1);

/** The array with one more element at its start. A string for `element` is a value. */
export const arrayPrepend = <A extends Operand, B extends Operand>(
  array: A,
  element: B,
): Strict<(ElementOf<TypeOf<Named<A>>> | TypeOf<B>)[], Named<A> | B> =>
  invoke('array_prepend', [array, element], (i) => i === 1);

/**
 * Inserts at a position from 1, or from the end when negative. A gap beyond either end is filled with NULLs. A string
 * for `element` is a value.
 */
export const arrayInsert = <A extends Operand, B extends Operand, C extends Operand>(
  array: A,
  position: B,
  element: C,
): Result<(ElementOf<TypeOf<Named<A>>> | TypeOf<C> | null)[] | null, Named<A> | Named<B> | C> =>
  invoke('array_insert', [array, position, element], (i) => i === 2);

/** The array without its NULLs. */
export const arrayCompact = <A extends Operand>(
  array: AnArray<A>,
): Strict<NotNull<ElementOf<TypeOf<Named<A>>>>[], Named<A>> => invoke('array_compact', [array]);

/** An array of this many copies of the element. */
export const arrayRepeat = <A extends Operand, B extends Operand>(
  element: A,
  count: B,
): Result<TypeOf<Named<A>>[] | null, Named<A> | Named<B>> => invoke('array_repeat', [element, count]);

/**
 * The integers, dates or timestamps from `start` to `stop`, both included. The default step is 1 or a day, up or down.
 */
export const sequence = <A extends Operand, B extends Operand, C extends Operand = never>(
  start: A,
  stop: B,
  step?: C,
): Strict<NotNull<TypeOf<Named<A>>>[], Named<A> | Named<B> | Named<C>> => invoke('sequence', [start, stop, step]);

/**
 * Joins the elements with a separator. NULLs are skipped, unless there is text to stand for them. A string for
 * `separator` or `nullText` is a value.
 */
export const arrayJoin = <A extends Operand, B extends Operand, C extends Operand = never>(
  array: A,
  separator: B,
  nullText?: C,
): Strict<string, Named<A> | B | C> => invoke('array_join', [array, separator, nullText], (i) => i === 1 || i === 2);

/** At most `length` elements, starting at a position from 1, or from the end when negative. */
export const slice = <A extends Operand, B extends Operand, C extends Operand>(
  array: AnArray<A>,
  start: B,
  length: C,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B> | Named<C>> => invoke('slice', [array, start, length]);

/** Joins an array of arrays into one. NULL if any of them is. */
export const flatten = <A extends Operand>(
  arrays: AnArray<A>,
): Result<NotNull<ElementOf<TypeOf<Named<A>>>> | null, Named<A>> => invoke('flatten', [arrays]);

/** A struct for each position, with a field from each array. Shorter arrays are padded with NULLs. */
export const arraysZip = <const A extends readonly Operand[]>(
  ...arrays: A
): Strict<Record<string, unknown>[], Named<A[number]>> => invoke('arrays_zip', [...arrays]);

/** Sorts ascending with NULLs first, or descending with NULLs last. */
export const sortArray = <A extends Operand, B extends Operand = never>(
  array: AnArray<A>,
  ascending?: B,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B>> => invoke('sort_array', [array, ascending]);

/** The elements in random order. */
export const shuffle = <A extends Operand, B extends Operand = never>(
  array: AnArray<A>,
  seed?: B,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B>> => invoke('shuffle', [array, seed]);
