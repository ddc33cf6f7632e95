// Generated from the registry by `npm run generate`.
import type { AMap, AnArray, Named, Operand, TypeOf } from '../column/column-types.js';
import { invoke, type Result, type Strict } from '../column/invoke.js';
import type { ElementOf, KeyOf, NotNull, ValueOf } from '../column/value-types.js';

/** The entries as structs with the fields `key` and `value`. */
export const mapEntries = <A extends Operand>(
  map: AMap<A>,
): Strict<{ key: KeyOf<TypeOf<Named<A>>>; value: ValueOf<TypeOf<Named<A>>> }[], Named<A>> =>
  invoke('map_entries', [map]);

/** The keys, in the order of the entries. */
export const mapKeys = <A extends Operand>(map: AMap<A>): Strict<KeyOf<TypeOf<Named<A>>>[], Named<A>> =>
  invoke('map_keys', [map]);

/** The values, in the order of the entries. */
export const mapValues = <A extends Operand>(map: AMap<A>): Strict<ValueOf<TypeOf<Named<A>>>[], Named<A>> =>
  invoke('map_values', [map]);

/** Whether the map has the key. A string for `key` is a value. */
export const mapContainsKey = <A extends Operand, B extends Operand>(map: A, key: B): Strict<boolean, Named<A> | B> =>
  invoke('map_contains_key', [map, key], (i) => i === 1);

/** A map of the keys and the values at the same positions. */
export const mapFromArrays = <A extends Operand, B extends Operand>(
  keys: AnArray<A>,
  values: AnArray<B>,
): Strict<Map<NotNull<ElementOf<TypeOf<Named<A>>>>, ElementOf<TypeOf<Named<B>>>>, Named<A> | Named<B>> =>
  invoke('map_from_arrays', [keys, values]);

/** A map from an array of (key, value) structs. NULL if one of the structs is. */
export const mapFromEntries = <A extends Operand>(
  entries: AnArray<A>,
): Result<Map<unknown, unknown> | null, Named<A>> => invoke('map_from_entries', [entries]);

/** The entries of all the maps. A repeated key is an error, unless `spark.sql.mapKeyDedupPolicy` is `LAST_WIN`. */
export const mapConcat = <const A extends readonly Operand[]>(
  ...maps: A
): Strict<NotNull<TypeOf<Named<A[number]>>>, Named<A[number]>> => invoke('map_concat', [...maps]);
