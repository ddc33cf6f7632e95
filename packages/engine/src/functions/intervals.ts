// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';

/** A calendar interval from its parts, each 0 by default. */
export const makeInterval = <
  A extends Operand = never,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
  G extends Operand = never,
>(
  years?: A,
  months?: B,
  weeks?: C,
  days?: D,
  hours?: E,
  minutes?: F,
  seconds?: G,
): Result<
  { months: number; days: number; microseconds: number } | null,
  Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F> | Named<G>
> => invoke('make_interval', [years, months, weeks, days, hours, minutes, seconds]);

/** As `make_interval`, but NULL on overflow. */
export const tryMakeInterval = <
  A extends Operand,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
  E extends Operand = never,
  F extends Operand = never,
  G extends Operand = never,
>(
  years: A,
  months?: B,
  weeks?: C,
  days?: D,
  hours?: E,
  minutes?: F,
  seconds?: G,
): Result<
  { months: number; days: number; microseconds: number } | null,
  Named<A> | Named<B> | Named<C> | Named<D> | Named<E> | Named<F> | Named<G>
> => invoke('try_make_interval', [years, months, weeks, days, hours, minutes, seconds]);

/** A year-month interval from its parts, each 0 by default. */
export const makeYmInterval = <A extends Operand = never, B extends Operand = never>(
  years?: A,
  months?: B,
): Strict<string, Named<A> | Named<B>> => invoke('make_ym_interval', [years, months]);

/** A day-time interval from its parts, each 0 by default. */
export const makeDtInterval = <
  A extends Operand = never,
  B extends Operand = never,
  C extends Operand = never,
  D extends Operand = never,
>(
  days?: A,
  hours?: B,
  minutes?: C,
  seconds?: D,
): Strict<string, Named<A> | Named<B> | Named<C> | Named<D>> =>
  invoke('make_dt_interval', [days, hours, minutes, seconds]);
