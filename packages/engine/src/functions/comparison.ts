// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { NotNull } from '../column/value-types.js';

/** Whether the sides are equal or both NULL. It is never NULL itself. */
export const equalNull = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<boolean, Named<A> | Named<B>> => invoke('equal_null', [left, right]);

/** Whether the value lies between the bounds, which are included. */
export const between = <A extends Operand, B extends Operand, C extends Operand>(
  value: A,
  low: B,
  high: C,
): Strict<boolean, Named<A> | Named<B> | Named<C>> => invoke('between', [value, low, high]);

/** True if the value equals an item, else NULL if it or an item is NULL, else false. */
const in_ = <A extends Operand, const B extends readonly Operand[]>(
  value: A,
  ...items: B
): Strict<boolean, Named<A> | Named<B[number]>> => invoke('in', [value, ...items]);

export { in_ as in };

/** The greatest of the values, skipping NULLs. */
export const greatest = <A extends Operand, B extends Operand, const C extends readonly Operand[]>(
  first: A,
  second: B,
  ...more: C
): Result<NotNull<TypeOf<Named<A> | Named<B> | Named<C[number]>>> | null, Named<A> | Named<B> | Named<C[number]>> =>
  invoke('greatest', [first, second, ...more]);

/** The least of the values, skipping NULLs. */
export const least = <A extends Operand, B extends Operand, const C extends readonly Operand[]>(
  first: A,
  second: B,
  ...more: C
): Result<NotNull<TypeOf<Named<A> | Named<B> | Named<C[number]>>> | null, Named<A> | Named<B> | Named<C[number]>> =>
  invoke('least', [first, second, ...more]);
