import { PartwiseError } from '#planner/errors';
import type { mapFunctions } from '#planner/functions/collections/maps';
import type { Call } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import { boxed, type KernelsOf } from '../../emit/kernel.js';
import { buildMap, type Entry } from './map-entries.js';

const fromArrays = (call: Call) => (keys: Value[], values: Value[]) => {
  if (keys.length !== values.length) {
    const reason = `There are ${keys.length} keys but ${values.length} values for the map.`;
    throw new PartwiseError('_LEGACY_ERROR_TEMP_2128', reason);
  }
  return buildMap(
    keys.map((key, i) => [key, values[i]]),
    call,
  );
};

export const mapKernels: KernelsOf<typeof mapFunctions> = {
  // A map is stored as this very array.
  map_entries: {
    emit: ({ args: [map], type }, g) => ({ ...g.evaluate(map), type }),
    sequence: ({ args: [map] }, g) => g.sequence(map),
  },
  map_from_arrays: boxed(fromArrays),
  map_from_entries: boxed(
    (call) => (entries: (Entry | null)[]) => (entries.includes(null) ? null : buildMap(entries as Entry[], call)),
  ),
  map_concat: boxed(
    (call) =>
      (...maps: Entry[][]) =>
        buildMap(maps.flat(), call),
  ),
};
