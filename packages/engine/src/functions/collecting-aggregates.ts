// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';
import type { NotNull } from '../column/value-types.js';

/** The values that are not NULL, as an array in the order of their rows. */
export const collectList = <A extends Operand>(value: A): Result<NotNull<TypeOf<Named<A>>>[], Named<A>> =>
  invoke('collect_list', [value]);

/** Another name for `collectList`. */
export const arrayAgg: typeof collectList = (value) => invoke('array_agg', [value]);

/** The distinct values that are not NULL, as an array in the order in which each first appears. */
export const collectSet = <A extends Operand>(value: A): Result<NotNull<TypeOf<Named<A>>>[], Named<A>> =>
  invoke('collect_set', [value]);

/**
 * The strings or binary values that are not NULL, joined in the order of WITHIN GROUP, else of their rows. A string for
 * `delimiter` is a value.
 */
export const listagg = <A extends Operand, B extends Operand = never>(
  value: A,
  delimiter?: B,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | B> => invoke('listagg', [value, delimiter], (i) => i === 1);

/** Another name for `listagg`. */
export const stringAgg: typeof listagg = (value, delimiter) => invoke('string_agg', [value, delimiter], (i) => i === 1);

/** The most frequent value. Of those that tie it gives the least, or the first in the order of WITHIN GROUP. */
export const mode = <A extends Operand = never, B extends Operand = never>(
  value?: A,
  deterministic?: B,
): Result<NotNull<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('mode', [value, deterministic]);
