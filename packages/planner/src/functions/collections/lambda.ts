import type { Expression } from '../../plan/expression.js';
import { allowingNulls, commonType, sameShape } from '../../types/coercion.js';
import {
  type ArrayType,
  arrayType,
  BOOLEAN,
  type DataType,
  entryType,
  INT,
  isOrderable,
  type MapType,
  mapType,
  typeName,
} from '../../types/data-type.js';
import { type CallSite, scalar } from '../signature.js';
import { checkedKeyType, mapOptions } from './map-keys.js';

export interface ExistsOptions {
  readonly threeValued: boolean;
}

const INDEX = { type: INT, nullable: false };
const orNull = (type: DataType) => ({ type, nullable: true });
const mapOf = ({ type }: Expression) => type as MapType;

function elementOf({ type }: Expression) {
  const { element, containsNull } = type as ArrayType;
  return { type: element, nullable: containsNull };
}

const predicate = { lambda: ([array]: readonly Expression[]) => [elementOf(array)], returns: BOOLEAN };
const indexed = { lambda: ([array]: readonly Expression[]) => [elementOf(array), INDEX], required: 1 };
const overEntries = { lambda: ([map]: readonly Expression[]) => entryType(mapOf(map)).fields };
const likeFirst = { returns: ([first]: readonly Expression[]) => first.type };
const nullWithFirst = { nullable: ([first]: readonly Expression[]) => first.nullable };

function commonKey([left, right]: readonly Expression[], site: CallSite): DataType {
  const [a, b] = [mapOf(left).key, mapOf(right).key];
  const key = commonType(a, b, site.settings.ansi);
  if (key) return key;
  throw site.mismatch('MAP_ZIP_WITH_DIFF_TYPES', `the keys ${typeName(a)} and ${typeName(b)} have no type in common`);
}

export const lambdaFunctions = {
  forall: scalar({
    doc: 'False at the first element that fails the predicate, else NULL if it was NULL for one, else true.',
    example: ['forall(array(3, 5, 8), q -> q > 0)', 'true'],
    parameters: { array: 'array', predicate },
    returns: BOOLEAN,
  }),
  exists: scalar({
    doc: 'True at the first element that passes the predicate, else NULL if it was NULL for one, else false.',
    example: ["exists(array('new', 'sale'), t -> t = 'sale')", 'true'],
    parameters: { array: 'array', predicate },
    returns: BOOLEAN,
    nullable: ([array, lambda], { settings }) => array.nullable || (settings.threeValuedExists && lambda.nullable),
    options: (_, { settings }): ExistsOptions => ({ threeValued: settings.threeValuedExists }),
  }),
  transform: scalar({
    doc: "The lambda's result for each element. A second parameter is the index, from 0.",
    example: ['transform(array(10, 20), (x, i) -> x + i)', '[10, 21]'],
    parameters: { array: 'array', lambda: indexed },
    returns: ([, lambda]) => arrayType(lambda.type, lambda.nullable),
    ...nullWithFirst,
  }),
  filter: scalar({
    doc: 'The elements for which the predicate is true. A second parameter is the index, from 0.',
    example: ['filter(array(4, -1, NULL, 7), x -> x > 0)', '[4, 7]'],
    parameters: { array: 'array', predicate: { ...indexed, returns: BOOLEAN } },
    ...likeFirst,
    ...nullWithFirst,
  }),
  aggregate: scalar({
    aliases: ['reduce'],
    doc: 'Folds the elements into a state, from the left, then applies `finish` to it.',
    example: ['aggregate(array(2, 3, 4), 1, (product, x) -> product * x)', '24'],
    parameters: {
      array: 'array',
      start: 'any',
      merge: { lambda: ([array, start]) => [orNull(allowingNulls(start.type)), elementOf(array)] },
      'finish?': { lambda: ([, start]) => [orNull(allowingNulls(start.type))] },
    },
    coerce(args, site) {
      const [, start, merge] = args;
      if (sameShape(start.type, merge.type)) return args;
      throw site.mismatch(
        'UNEXPECTED_INPUT_TYPE',
        `merge must return the state's type, ${typeName(start.type)}, not ${typeName(merge.type)}`,
      );
    },
    returns: ([, start, , finish]) => finish?.type ?? allowingNulls(start.type),
    nullable: true,
  }),
  zip_with: scalar({
    doc: "The lambda's result for each pair of elements. The shorter array is padded with NULLs.",
    example: ['zip_with(array(2, 3), array(10, 20), (a, b) -> a * b)', '[20, 60]'],
    parameters: {
      left: 'array',
      right: 'array',
      lambda: { lambda: (arrays) => arrays.map((array) => orNull(elementOf(array).type)) },
    },
    returns: ([, , lambda]) => arrayType(lambda.type, lambda.nullable),
    nullable: ([left, right]) => left.nullable || right.nullable,
  }),
  array_sort: scalar({
    doc: 'Sorts ascending with NULLs last, or by a comparator that returns a negative, zero or positive int.',
    example: ['array_sort(array(2, 9, 5), (a, b) -> b - a)', '[9, 5, 2]'],
    parameters: {
      array: 'array',
      'comparator?': { lambda: ([array]) => [elementOf(array), elementOf(array)], returns: INT },
    },
    coerce(args, site) {
      if (args.length > 1 || isOrderable(args[0].type)) return args;
      throw site.mismatch('INVALID_ORDERING_TYPE', `the elements of ${typeName(args[0].type)} have no order`);
    },
    ...likeFirst,
    ...nullWithFirst,
  }),
  map_filter: scalar({
    doc: 'The entries for which the predicate is true.',
    example: ["map_filter(map('a', 0, 'b', 2), (k, v) -> v > 0)", '{b -> 2}'],
    parameters: { map: 'map', predicate: { ...overEntries, returns: BOOLEAN } },
    ...likeFirst,
    ...nullWithFirst,
  }),
  transform_keys: scalar({
    doc: "Replaces each key with the lambda's result.",
    example: ["transform_keys(map(1, 'a'), (k, v) -> k * 10)", '{10 -> a}'],
    parameters: { map: 'map', lambda: overEntries },
    returns: ([map, lambda], site) => ({ ...mapOf(map), key: checkedKeyType(lambda.type, site) }),
    options: mapOptions,
    ...nullWithFirst,
  }),
  transform_values: scalar({
    doc: "Replaces each value with the lambda's result.",
    example: ["transform_values(map('a', 4), (k, v) -> v * 10)", '{a -> 40}'],
    parameters: { map: 'map', lambda: overEntries },
    returns: ([map, lambda]) => mapType(mapOf(map).key, lambda.type, lambda.nullable),
    ...nullWithFirst,
  }),
  map_zip_with: scalar({
    doc: 'Merges two maps. The lambda gets each key and its two values, NULL where a map lacks the key.',
    example: ["map_zip_with(map('a', 1), map('a', 2, 'b', 5), (k, x, y) -> nvl(x, 0) + y)", '{a -> 3, b -> 5}'],
    parameters: {
      left: 'map',
      right: 'map',
      lambda: {
        lambda: (maps, site) => [
          { type: commonKey(maps, site), nullable: false },
          ...maps.map((map) => orNull(mapOf(map).value)),
        ],
      },
    },
    coerce(args, site) {
      const key = commonKey(args, site);
      return args.map((argument, i) => (i < 2 ? site.cast(argument, { ...mapOf(argument), key }) : argument));
    },
    returns: ([left, , lambda]) => mapType(mapOf(left).key, lambda.type, lambda.nullable),
    nullable: ([left, right]) => left.nullable || right.nullable,
  }),
};
