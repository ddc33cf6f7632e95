// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { Arithmetic } from '../column/value-types.js';

/** The quotient without its fraction, as a bigint. */
export const div = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<number | null, Named<A> | Named<B>> => invoke('div', [left, right]);

/** The remainder of a division, with the sign of the left side. */
export const mod = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<Arithmetic<TypeOf<Named<A> | Named<B>>> | null, Named<A> | Named<B>> => invoke('mod', [left, right]);

/** The remainder of a division, never negative for a positive divisor. */
export const pmod = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<Arithmetic<TypeOf<Named<A> | Named<B>>> | null, Named<A> | Named<B>> => invoke('pmod', [left, right]);

/** The number or interval with the opposite sign. */
export const negative = <A extends Operand>(value: A): Strict<Arithmetic<TypeOf<Named<A>>>, Named<A>> =>
  invoke('negative', [value]);

/** The number or interval itself. */
export const positive = <A extends Operand>(value: A): Result<Arithmetic<TypeOf<Named<A>>> | null, Named<A>> =>
  invoke('positive', [value]);

/** The number or interval without its sign. */
export const abs = <A extends Operand>(value: A): Strict<Arithmetic<TypeOf<Named<A>>>, Named<A>> =>
  invoke('abs', [value]);

/** As `+`, but NULL on overflow. */
export const tryAdd = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<Arithmetic<TypeOf<Named<A> | Named<B>>> | null, Named<A> | Named<B>> => invoke('try_add', [left, right]);

/** As `-`, but NULL on overflow. */
export const trySubtract = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<Arithmetic<TypeOf<Named<A> | Named<B>>> | null, Named<A> | Named<B>> => invoke('try_subtract', [left, right]);

/** As `*`, but NULL on overflow. */
export const tryMultiply = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<Arithmetic<TypeOf<Named<A> | Named<B>>> | null, Named<A> | Named<B>> => invoke('try_multiply', [left, right]);

/** As `/`, but NULL on overflow or for a divisor of zero. */
export const tryDivide = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<Arithmetic<TypeOf<Named<A> | Named<B>>> | null, Named<A> | Named<B>> => invoke('try_divide', [left, right]);

/** As `%`, but NULL for a divisor of zero. */
export const tryMod = <A extends Operand, B extends Operand>(
  left: A,
  right: B,
): Result<Arithmetic<TypeOf<Named<A> | Named<B>>> | null, Named<A> | Named<B>> => invoke('try_mod', [left, right]);
