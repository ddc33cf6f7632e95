// Generated from the registry by `npm run generate`.
import type { Named, Operand } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';

/** A bitmap of 4,096 bytes in which the bits at these positions, from 0 to 32,767, are set. */
export const bitmapConstructAgg = <A extends Operand>(position: A): Result<Uint8Array, Named<A>> =>
  invoke('bitmap_construct_agg', [position]);

/** The union of bitmaps. */
export const bitmapOrAgg = <A extends Operand>(bitmap: A): Result<Uint8Array, Named<A>> =>
  invoke('bitmap_or_agg', [bitmap]);

/** The intersection of bitmaps. Without any, every bit is set. */
export const bitmapAndAgg = <A extends Operand>(bitmap: A): Result<Uint8Array, Named<A>> =>
  invoke('bitmap_and_agg', [bitmap]);
