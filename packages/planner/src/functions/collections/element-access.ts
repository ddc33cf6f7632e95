import { type Expression, literal } from '../../plan/expression.js';
import { INT, type MapType, SMALLINT, TINYINT, VOID } from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { arrayOf, mapOf, meetingType, requireOrderable, requireType } from './collection-types.js';

function size([collection]: readonly Expression[], site: CallSite): Expression {
  const elements = collection.type.kind === 'map' ? site.call('map_entries', collection) : collection;
  const count = site.call('array_size', elements);
  const { ansi, config } = site.settings;
  const keepsNull = ansi || config['spark.sql.legacy.sizeOfNull']?.toLowerCase() === 'false';
  return keepsNull || !count.nullable ? count : site.call('coalesce', count, literal(-1, INT));
}

/** An index that must fit an int by its type: Spark does not narrow a bigint here. */
export const narrowIndex = (index: Expression, site: CallSite) =>
  site.cast(requireType(index, [INT, SMALLINT, TINYINT], 'the index', site), INT);

function elementType([collection]: readonly Expression[]) {
  return collection.type.kind === 'map' ? mapOf(collection).value : arrayOf(collection).element;
}

function coerceSubscript([collection, key]: readonly Expression[], site: CallSite): Expression[] {
  if (collection.type.kind === 'array') {
    return [collection, site.cast(requireType(key, ['integral', VOID], 'the index', site), INT)];
  }
  requireOrderable(mapOf(collection).key, site);
  return [collection, castFor(key, mapOf(collection).key, 'the key', site)];
}

function lookUp(map: Expression, key: Expression, site: CallSite): Expression {
  const type = meetingType(mapOf(map).key, key.type, 'tightest', 'MAP_FUNCTION_DIFF_TYPES', site);
  const widened: MapType = { ...mapOf(map), key: type };
  return site.call('[]', site.cast(map, widened), site.cast(key, type));
}

export const elementAccessFunctions = {
  '[]': scalar({
    parameters: { collection: ['array', 'map'], key: 'any' },
    coerce: coerceSubscript,
    returns: elementType,
    nullable: true,
  }),
  get: lowered({
    doc: 'The element at an index from 0, or NULL when there is none. `array[index]` fails instead, in ANSI mode.',
    example: ["get(array('a', 'b'), 1)", 'b'],
    parameters: { array: 'any', index: INT },
    lower: ([array, index], site) =>
      site.inMode('legacy').call('[]', requireType(array, 'array', 'the first argument', site), index),
  }),
  element_at: scalar({
    doc: "An array's element at a position from 1, or from the end when negative; or a map's value for a key.",
    example: ["element_at(array('a', 'b', 'c'), -1)", 'c'],
    parameters: { collection: 'any', key: 'any' },
    redirect: ([collection, key], site) => (collection.type.kind === 'map' ? lookUp(collection, key, site) : undefined),
    coerce: ([array, index], site) => [
      requireType(array, ['array', 'map'], 'the first argument', site),
      narrowIndex(index, site),
    ],
    returns: elementType,
    nullable: true,
  }),
  try_element_at: lowered({
    doc: 'As `element_at`, but NULL for a position beyond the array.',
    example: ["try_element_at(array('a'), 2) IS NULL", 'true'],
    parameters: { collection: 'any', key: 'any' },
    lower: (args, site) => site.inMode('legacy').call('element_at', ...args),
  }),
  size: lowered({
    aliases: ['cardinality'],
    doc: 'The number of elements or entries. For NULL it is NULL in ANSI mode, and otherwise -1.',
    example: ['size(array(7, NULL, 9))', '3'],
    parameters: { collection: ['array', 'map'] },
    lower: size,
  }),
  array_size: scalar({
    doc: 'The number of elements, and NULL for NULL in either mode.',
    example: ['array_size(array(7, 9))', '2'],
    parameters: { array: 'array' },
    returns: INT,
  }),
};
