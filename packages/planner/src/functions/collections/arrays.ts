import { type Expression, literal } from '../../plan/expression.js';
import { commonType } from '../../types/coercion.js';
import {
  arrayType,
  BOOLEAN,
  type DataType,
  INT,
  isAnsiInterval,
  isDatetime,
  isIntegral,
  STRING,
  structType,
  typeName,
  VOID,
} from '../../types/data-type.js';
import { lambdaOf } from '../match-parameters.js';
import { seedOptions } from '../seed.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { arrayOf, exactly, meetingType, requireOrderable, requireType, typeOfFirst } from './collection-types.js';
import { narrowIndex } from './element-access.js';

export interface InsertOptions {
  /** Whether -1 is the place before the last element, as it was in Spark 3.4, and not the one after it. */
  readonly legacyNegativeIndex: boolean;
}

/** An array and a new element for it, cast to go together. */
function withElement(array: Expression, element: Expression, site: CallSite): Expression[] {
  const given = arrayOf(requireType(array, 'array', 'the first argument', site));
  const type = meetingType(given.element, element.type, 'tightest', 'ARRAY_FUNCTION_DIFF_TYPES', site);
  return [site.cast(array, { ...given, element: type }), site.cast(element, type)];
}

const extending = {
  parameters: { array: 'any', element: 'any' } as const,
  lower([array, element]: readonly Expression[], site: CallSite, arrange: (parts: Expression[]) => Expression[]) {
    const [old, added] = withElement(array, element, site);
    // Beside a NULL array the element is not computed, and so raises no error.
    const mayRaise = old.nullable && added.kind !== 'literal' && added.kind !== 'column';
    const single = site.call('array', added);
    const part = mayRaise ? site.call('if', site.call('isnull', old), literal(null, single.type), single) : single;
    return site.call('concat_arrays', ...arrange([old, part]));
  },
};

function flattenedType([array]: readonly Expression[], site: CallSite) {
  const { element } = arrayOf(array);
  if (element.kind === 'array') return element;
  throw site.mismatch('UNEXPECTED_INPUT_TYPE', `the argument must be an array of arrays, not ${typeName(array.type)}`);
}

function coerceSequence(args: readonly Expression[], site: CallSite): Expression[] {
  const isInterval = ({ type }: Expression) => isAnsiInterval(type) || type.kind === 'calendarInterval';
  const steps = args.slice(2).filter(isInterval);
  const wrong = () =>
    site.mismatch('SEQUENCE_WRONG_INPUT_TYPES', 'it takes integers, or two dates or timestamps and an interval');
  const bounds = args.slice(0, args.length - steps.length);
  if (!bounds.reduce<DataType | undefined>((a, b) => a && commonType(a, b.type, site.settings.ansi), VOID))
    throw wrong();
  const unified = site.unify(bounds);
  const { type } = unified[0];
  if (isIntegral(type) ? steps.length > 0 : !isDatetime(type) || bounds.length > 2) throw wrong();
  return [...unified, ...steps];
}

export const arrayFunctions = {
  concat_arrays: scalar({
    parameters: { '...arrays': 'array' },
    coerce: (args, site) => site.unify(args),
    returns: (args) =>
      arrayType(
        arrayOf(args[0]).element,
        args.some((array) => arrayOf(array).containsNull),
      ),
  }),
  array_append: lowered({
    doc: 'The array with one more element at its end.',
    example: ['array_append(array(1, 2), 9)', '[1, 2, 9]'],
    parameters: extending.parameters,
    lower: (args, site) => extending.lower(args, site, (parts) => parts),
  }),
  array_prepend: lowered({
    doc: 'The array with one more element at its start.',
    example: ['array_prepend(array(1, 2), 9)', '[9, 1, 2]'],
    parameters: extending.parameters,
    lower: (args, site) => extending.lower(args, site, (parts) => parts.toReversed()),
  }),
  array_insert: scalar({
    doc: 'Inserts at a position from 1, or from the end when negative. A gap beyond either end is filled with NULLs.',
    example: ["array_insert(array('a', 'b'), 4, 'z')", '[a, b, null, z]'],
    parameters: { array: 'any', position: 'any', element: 'any' },
    coerce([array, position, element], site) {
      const [old, added] = withElement(array, element, site);
      return [old, narrowIndex(position, site), added];
    },
    returns: ([, , element]) => arrayType(element.type),
    nullable: ([array, position]) => array.nullable || position.nullable,
    options: (_, { settings }): InsertOptions => ({
      legacyNegativeIndex: settings.config['spark.sql.legacy.negativeIndexInArrayInsert']?.toLowerCase() === 'true',
    }),
    unbounded: true,
  }),
  array_compact: lowered({
    doc: 'The array without its NULLs.',
    example: ['array_compact(array(NULL, 4, NULL, 6))', '[4, 6]'],
    parameters: { array: 'array' },
    lower: ([array], site) =>
      site.call(
        'filter',
        array,
        lambdaOf(1, (x) => site.call('isnotnull', x)),
      ),
  }),
  array_repeat: scalar({
    doc: 'An array of this many copies of the element.',
    example: ['array_repeat(0, 3)', '[0, 0, 0]'],
    parameters: { element: 'any', count: 'any' },
    coerce: ([element, count], site) => [element, exactly(count, INT, 'the count', site)],
    returns: ([element]) => arrayType(element.type, element.nullable),
    nullable: ([, count]) => count.nullable,
    unbounded: true,
  }),
  sequence: scalar({
    doc: 'The integers, dates or timestamps from `start` to `stop`, both included. The default step is 1 or a day, up or down.',
    example: ['sequence(10, 1, -4)', '[10, 6, 2]'],
    parameters: { start: 'any', stop: 'any', 'step?': 'any' },
    coerce: coerceSequence,
    returns: ([start]) => arrayType(start.type, false),
    unbounded: true,
  }),
  array_join: scalar({
    doc: 'Joins the elements with a separator. NULLs are skipped, unless there is text to stand for them.',
    example: ["array_join(array('a', NULL, 'c'), '+', '?')", 'a+?+c'],
    parameters: { array: arrayType(STRING), separator: 'any', 'nullText?': 'any' },
    coerce: ([array, ...texts], site) => [array, ...texts.map((each) => exactly(each, STRING, 'the text', site))],
    returns: STRING,
  }),
  slice: scalar({
    doc: 'At most `length` elements, starting at a position from 1, or from the end when negative.',
    example: ['slice(array(10, 20, 30, 40), -3, 2)', '[20, 30]'],
    parameters: { array: 'array', start: INT, length: INT },
    returns: typeOfFirst,
  }),
  flatten: scalar({
    doc: 'Joins an array of arrays into one. NULL if any of them is.',
    example: ['flatten(array(array(1), array(), array(2, 3)))', '[1, 2, 3]'],
    parameters: { arrays: 'array' },
    returns: flattenedType,
    nullable: ([array]) => array.nullable || arrayOf(array).containsNull,
  }),
  arrays_zip: scalar({
    doc: 'A struct for each position, with a field from each array. Shorter arrays are padded with NULLs.',
    example: ["arrays_zip(array('a', 'b'), array(1))", '[{a, 1}, {b, null}]'],
    parameters: { '...arrays': 'array' },
    returns(args, { argumentNames }) {
      const field = (array: Expression, i: number) => ({
        name: argumentNames[i] ?? String(i),
        type: arrayOf(array).element,
        nullable: true,
      });
      return arrayType(structType(args.map(field)), false);
    },
  }),
  sort_array: scalar({
    doc: 'Sorts ascending with NULLs first, or descending with NULLs last.',
    example: ['sort_array(array(2, NULL, 7), false)', '[7, 2, null]'],
    parameters: { array: 'array', 'ascending?': 'any' },
    coerce([array, ascending = literal(true, BOOLEAN)], site) {
      requireOrderable(array.type, site);
      return [array, exactly(ascending, BOOLEAN, 'the order', site)];
    },
    returns: typeOfFirst,
  }),
  shuffle: scalar({
    doc: 'The elements in random order.',
    example: ['sort_array(shuffle(array(3, 1, 2)))', '[1, 2, 3]'],
    parameters: { array: 'array', 'seed?': 'integral' },
    returns: typeOfFirst,
    options: ([, seed], site) => seedOptions(seed, site),
    volatile: true,
  }),
};
