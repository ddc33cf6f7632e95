// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Strict } from '../column/invoke.js';

/** Moves the bits left. The distance is taken modulo the width of the type. */
export const shiftleft = <A extends Operand, B extends Operand>(
  value: A,
  distance: B,
): Strict<number, Named<A> | Named<B>> => invoke('shiftleft', [value, distance]);

/** Moves the bits right, keeping the sign. The distance is taken modulo the width of the type. */
export const shiftright = <A extends Operand, B extends Operand>(
  value: A,
  distance: B,
): Strict<number, Named<A> | Named<B>> => invoke('shiftright', [value, distance]);

/** Moves the bits right, bringing in zeros. The distance is taken modulo the width of the type. */
export const shiftrightunsigned = <A extends Operand, B extends Operand>(
  value: A,
  distance: B,
): Strict<number, Named<A> | Named<B>> => invoke('shiftrightunsigned', [value, distance]);

/** How many bits are set in a boolean, or in an integer widened to 64 bits. */
export const bitCount = <A extends Operand>(value: A): Strict<number, Named<A>> => invoke('bit_count', [value]);

/** An integer's bit at a position, where the lowest is 0. */
export const bitGet = <A extends Operand, B extends Operand>(
  value: A,
  position: B,
): Strict<number, Named<A> | Named<B>> => invoke('bit_get', [value, position]);

/** Another name for `bitGet`. */
export const getbit: typeof bitGet = (value, position) => invoke('getbit', [value, position]);
