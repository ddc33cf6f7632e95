// Generated from the registry by `npm run generate`.
import type { ACondition, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';
import type { NotNull } from '../column/value-types.js';

/** The second argument when the condition is true, else the third. */
const if_ = <A extends Operand, B extends Operand, C extends Operand>(
  condition: A,
  value: B,
  otherwise: C,
): Result<TypeOf<Named<B>> | TypeOf<Named<C>>, Named<A> | Named<B> | Named<C>> =>
  invoke('if', [condition, value, otherwise]);

export { if_ as if };

/** The value, or the fallback when it is NULL. */
export const nvl = <A extends Operand, B extends Operand>(
  value: A,
  fallback: B,
): Result<NotNull<TypeOf<Named<A>>> | TypeOf<Named<B>>, Named<A> | Named<B>> => invoke('nvl', [value, fallback]);

/** Another name for `nvl`. */
export const ifnull: typeof nvl = (value, fallback) => invoke('ifnull', [value, fallback]);

/** The second argument when the first is not NULL, else the third. */
export const nvl2 = <A extends Operand, B extends Operand, C extends Operand>(
  tested: A,
  value: B,
  otherwise: C,
): Result<TypeOf<Named<B>> | TypeOf<Named<C>>, Named<A> | Named<B> | Named<C>> =>
  invoke('nvl2', [tested, value, otherwise]);

/** The value, or NULL when it equals the other. */
export const nullif = <A extends Operand, B extends Operand>(
  value: A,
  other: B,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('nullif', [value, other]);

/** The value, or NULL when it is zero. */
export const nullifzero = <A extends Operand>(value: A): Result<NotNull<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('nullifzero', [value]);

/** The value, or zero when it is NULL. */
export const zeroifnull = <A extends Operand>(value: A): Result<NotNull<TypeOf<Named<A>>> | number, Named<A>> =>
  invoke('zeroifnull', [value]);

/** Fails the job with this message. A string for `message` is a value. */
export const raiseError = <A extends Operand>(message: A): Result<null, A> =>
  invoke('raise_error', [message], (i) => i === 0);

/** Fails the job unless the condition is true, and otherwise gives NULL. A string for `message` is a value. */
export const assertTrue = <A extends Operand, B extends Operand = never>(
  condition: ACondition<A>,
  message?: B,
): Result<null, Named<A> | B> => invoke('assert_true', [condition, message], (i) => i === 1);
