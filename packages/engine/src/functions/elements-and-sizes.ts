// Generated from the registry by `npm run generate`.
import type { AnArray, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { ElementOf } from '../column/value-types.js';

/** The element at an index from 0, or NULL when there is none. `array[index]` fails instead, in ANSI mode. */
export const get = <A extends Operand, B extends Operand>(
  array: A,
  index: B,
): Result<ElementOf<TypeOf<Named<A>>> | null, Named<A> | Named<B>> => invoke('get', [array, index]);

/**
 * An array's element at a position from 1, or from the end when negative; or a map's value for a key. A string for
 * `key` is a value.
 */
export const elementAt = <A extends Operand, B extends Operand>(
  collection: A,
  key: B,
): Result<ElementOf<TypeOf<Named<A>>> | null, Named<A> | B> => invoke('element_at', [collection, key], (i) => i === 1);

/** As `element_at`, but NULL for a position beyond the array. A string for `key` is a value. */
export const tryElementAt = <A extends Operand, B extends Operand>(
  collection: A,
  key: B,
): Result<ElementOf<TypeOf<Named<A>>> | null, Named<A> | B> =>
  invoke('try_element_at', [collection, key], (i) => i === 1);

/** The number of elements or entries. For NULL it is NULL in ANSI mode, and otherwise -1. */
export const size = <A extends Operand>(collection: A): Strict<number, Named<A>> => invoke('size', [collection]);

/** Another name for `size`. */
export const cardinality: typeof size = (collection) => invoke('cardinality', [collection]);

/** The number of elements, and NULL for NULL in either mode. */
export const arraySize = <A extends Operand>(array: AnArray<A>): Strict<number, Named<A>> =>
  invoke('array_size', [array]);
