import { type Expression, getField } from '../../plan/expression.js';
import { arrayType, entryType, mapType, STRING, typeName } from '../../types/data-type.js';
import { lambdaOf } from '../match-parameters.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { refuseUntypedNull } from './array-search.js';
import { arrayOf, mapOf, meetingType, requireType } from './collection-types.js';
import { checkedKeyType, mapOptions } from './map-keys.js';

const side = (ordinal: number) => ({
  parameters: { map: 'map' } as const,
  lower: ([map]: readonly Expression[], site: CallSite) =>
    site.call(
      'transform',
      site.call('map_entries', map),
      lambdaOf(1, (entry) => getField(entry, ordinal)),
    ),
});

function typeFromEntries([entries]: readonly Expression[], site: CallSite) {
  const { element } = arrayOf(entries);
  if (element.kind !== 'struct' || element.fields.length !== 2) {
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `each entry must be a struct of two fields, not ${typeName(element)}`);
  }
  const [key, value] = element.fields;
  return mapType(checkedKeyType(key.type, site), value.type, value.nullable);
}

export const mapFunctions = {
  map_entries: scalar({
    doc: 'The entries as structs with the fields `key` and `value`.',
    example: ["map_entries(map('fig', 8))", '[{fig, 8}]'],
    parameters: { map: 'map' },
    returns: ([map]) => arrayType(entryType(mapOf(map)), false),
  }),
  map_keys: lowered({
    doc: 'The keys, in the order of the entries.',
    example: ["map_keys(map('pear', 3, 'fig', 8))", '[pear, fig]'],
    ...side(0),
  }),
  map_values: lowered({
    doc: 'The values, in the order of the entries.',
    example: ["map_values(map('pear', 3, 'fig', 8))", '[3, 8]'],
    ...side(1),
  }),
  map_contains_key: lowered({
    doc: 'Whether the map has the key.',
    example: ["map_contains_key(map('fig', NULL), 'fig')", 'true'],
    parameters: { map: 'any', key: 'any' },
    coerce: refuseUntypedNull,
    lower([map, key], site) {
      requireType(map, 'map', 'the first argument', site);
      meetingType(mapOf(map).key, key.type, 'wider', 'MAP_FUNCTION_DIFF_TYPES', site);
      return site.call('array_contains', site.call('map_keys', map), key);
    },
  }),
  map_from_arrays: scalar({
    doc: 'A map of the keys and the values at the same positions.',
    example: ["map_from_arrays(array('x', 'y'), array(3, 4))", '{x -> 3, y -> 4}'],
    parameters: { keys: 'array', values: 'array' },
    returns: ([keys, values], site) =>
      mapType(checkedKeyType(arrayOf(keys).element, site), arrayOf(values).element, arrayOf(values).containsNull),
    options: mapOptions,
  }),
  map_from_entries: scalar({
    doc: 'A map from an array of (key, value) structs. NULL if one of the structs is.',
    example: ["map_from_entries(array(('x', 3), ('y', 4)))", '{x -> 3, y -> 4}'],
    parameters: { entries: 'array' },
    returns: typeFromEntries,
    nullable: ([entries]) => entries.nullable || arrayOf(entries).containsNull,
    options: mapOptions,
  }),
  map_concat: scalar({
    doc: 'The entries of all the maps. A repeated key is an error, unless `spark.sql.mapKeyDedupPolicy` is `LAST_WIN`.',
    example: ["map_concat(map('x', 3), map('y', 4))", '{x -> 3, y -> 4}'],
    parameters: { '...maps': 'any' },
    coerce(args, site) {
      if (args.every(({ type }) => type.kind === 'map')) return site.unify(args);
      throw site.mismatch('MAP_CONCAT_DIFF_TYPES', 'every argument must be a map');
    },
    returns: (args) =>
      args.length === 0
        ? mapType(STRING, STRING)
        : { ...mapOf(args[0]), valueContainsNull: args.some((map) => mapOf(map).valueContainsNull) },
    options: mapOptions,
  }),
};
