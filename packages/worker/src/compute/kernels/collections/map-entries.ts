import { PartwiseError } from '#planner/errors';
import type { MapOptions } from '#planner/functions/collections/map-keys';
import type { Call } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import { valueKey } from '../../../keys/compare-values.js';

export type Entry = readonly [key: Value, value: Value];

/** Makes a map of entries whose keys are new, for a call whose `options` came from `mapOptions`. */
export function buildMap(entries: Iterable<Entry>, call: Call): Entry[] {
  const map = new Map<unknown, Entry>();
  for (const [given, value] of entries) {
    if (given === null) throw new PartwiseError('NULL_MAP_KEY', 'A map key cannot be NULL.');
    const key = given === 0 ? 0 : given; // -0.0 is stored as 0.0.
    const identity = valueKey(key);
    if (map.has(identity) && !(call.options as MapOptions).lastWins) {
      const advice = 'Set spark.sql.mapKeyDedupPolicy to LAST_WIN to keep the last value.';
      throw new PartwiseError('DUPLICATED_MAP_KEY', `The map key ${String(identity)} occurs twice. ${advice}`);
    }
    map.set(identity, [key, value]);
  }
  return [...map.values()];
}
