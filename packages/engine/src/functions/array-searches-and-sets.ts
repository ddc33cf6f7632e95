// Generated from the registry by `npm run generate`.
import type { AnArray, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { ElementOf, NotNull } from '../column/value-types.js';

/** True if an element equals the value, else NULL if one is NULL, else false. A string for `value` is a value. */
export const arrayContains = <A extends Operand, B extends Operand>(
  array: A,
  value: B,
): Result<boolean | null, Named<A> | B> => invoke('array_contains', [array, value], (i) => i === 1);

/** The position from 1 of the first element that equals the value, or 0. A string for `value` is a value. */
export const arrayPosition = <A extends Operand, B extends Operand>(array: A, value: B): Strict<number, Named<A> | B> =>
  invoke('array_position', [array, value], (i) => i === 1);

/** The array without the elements that equal the value. A string for `value` is a value. */
export const arrayRemove = <A extends Operand, B extends Operand>(
  array: A,
  value: B,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | B> => invoke('array_remove', [array, value], (i) => i === 1);

/** The least element that is not NULL. */
export const arrayMin = <A extends Operand>(array: AnArray<A>): Result<ElementOf<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('array_min', [array]);

/** The greatest element that is not NULL. NaN is greater than any number. */
export const arrayMax = <A extends Operand>(array: AnArray<A>): Result<ElementOf<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('array_max', [array]);

/** The first of each group of equal elements. */
export const arrayDistinct = <A extends Operand>(array: AnArray<A>): Strict<NotNull<TypeOf<Named<A>>>, Named<A>> =>
  invoke('array_distinct', [array]);

/** The distinct elements of either array. */
export const arrayUnion = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Strict<NotNull<TypeOf<Named<A> | Named<B>>>, Named<A> | Named<B>> => invoke('array_union', [left, right]);

/** The distinct elements of the first array that the second has too. */
export const arrayIntersect = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B>> => invoke('array_intersect', [left, right]);

/** The distinct elements of the first array that the second lacks. */
export const arrayExcept = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Strict<NotNull<TypeOf<Named<A>>>, Named<A> | Named<B>> => invoke('array_except', [left, right]);

/** True if the arrays share an element, else NULL if neither is empty and one holds a NULL, else false. */
export const arraysOverlap = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<boolean | null, Named<A> | Named<B>> => invoke('arrays_overlap', [left, right]);
