// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';
import type { Arithmetic } from '../column/value-types.js';

/** Rounds to so many places (0 by default), a tie away from zero. */
export const round = <A extends Operand, B extends Operand = never>(
  x: A,
  places?: B,
): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('round', [x, places]);

/** Rounds to so many places (0 by default), a tie to the even digit. */
export const bround = <A extends Operand, B extends Operand = never>(
  x: A,
  places?: B,
): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('bround', [x, places]);

/** Rounds up to a whole number, or to a decimal with so many places. */
export const ceil = <A extends Operand, B extends Operand = never>(
  x: A,
  places?: B,
): Result<Arithmetic<TypeOf<Named<A>>> | number | null, Named<A> | Named<B>> => invoke('ceil', [x, places]);

/** Another name for `ceil`. */
export const ceiling: typeof ceil = (x, places) => invoke('ceiling', [x, places]);

/** Rounds down to a whole number, or to a decimal with so many places. */
export const floor = <A extends Operand, B extends Operand = never>(
  x: A,
  places?: B,
): Result<Arithmetic<TypeOf<Named<A>>> | number | null, Named<A> | Named<B>> => invoke('floor', [x, places]);

/** The nearest whole double, a tie going to the even one. */
export const rint = <A extends Operand>(x: A): Result<number | null, Named<A>> => invoke('rint', [x]);
