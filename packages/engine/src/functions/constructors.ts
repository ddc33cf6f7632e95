// Generated from the registry by `npm run generate`.
import type { Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result } from '../column/invoke.js';

/** An array of the arguments, in their common type. */
export const array = <const A extends readonly Operand[]>(
  ...elements: A
): Result<TypeOf<Named<A[number]>>[], Named<A[number]>> => invoke('array', [...elements]);

/** A map of alternating keys and values. A NULL or repeated key is an error. */
export const map = <const A extends readonly Operand[]>(
  ...keysAndValues: A
): Result<Map<unknown, unknown>, Named<A[number]>> => invoke('map', [...keysAndValues]);
