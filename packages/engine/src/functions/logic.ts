// Generated from the registry by `npm run generate`.
import type { ACondition, Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** False if either side is false, else NULL if either is NULL, else true. */
export const and = <A extends Operand, B extends Operand>(
  left: ACondition<A>,
  right: ACondition<B>,
): Strict<boolean, Named<A> | Named<B>> => invoke('and', [left, right]);

/** True if either side is true, else NULL if either is NULL, else false. */
export const or = <A extends Operand, B extends Operand>(
  left: ACondition<A>,
  right: ACondition<B>,
): Strict<boolean, Named<A> | Named<B>> => invoke('or', [left, right]);

/** The opposite of a boolean. */
export const not = <A extends Operand>(value: ACondition<A>): Strict<boolean, Named<A>> => invoke('not', [value]);

/** Whether the value is NULL. */
export const isnull = <A extends Operand>(value: A): Result<boolean, Named<A>> => invoke('isnull', [value]);

/** Whether the value is not NULL. */
export const isnotnull = <A extends Operand>(value: A): Result<boolean, Named<A>> => invoke('isnotnull', [value]);
