import { type Expression, literal } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import { arrayType, BIGINT, BOOLEAN, type DataType } from '../../types/data-type.js';
import { lambdaOf } from '../match-parameters.js';
import { isFree, share } from '../share.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { arrayOf, meetingType, requireOrderable, requireType, typeOfFirst, type Widening } from './collection-types.js';
import type { ExistsOptions } from './lambda.js';

/** The type in which an array's elements are compared with a value. */
function searchType(array: Expression, value: Expression, widening: Widening, site: CallSite): DataType {
  const { element } = arrayOf(requireType(array, 'array', 'the first argument', site));
  const type = meetingType(element, value.type, widening, 'ARRAY_FUNCTION_DIFF_TYPES', site);
  requireOrderable(type, site);
  return type;
}

export function refuseUntypedNull(args: readonly Expression[], site: CallSite): readonly Expression[] {
  if (args.every(({ type }) => type.kind !== 'void')) return args;
  throw site.mismatch('NULL_TYPE', 'an argument is a NULL without a type');
}

/**
 * NULL when the value is, and otherwise `body`, whose lambdas may read the value without evaluating it again. As in
 * Spark, a value that could raise is not computed beside a NULL array.
 */
function withValue(
  array: Expression,
  value: Expression,
  site: CallSite,
  body: (array: Expression, value: Expression) => Expression,
): Expression {
  const unlessNull = (tested: Expression, result: Expression) =>
    tested.nullable ? site.call('when', site.call('isnotnull', tested), result) : result;
  if (isConstant(value) || isFree(value)) return unlessNull(value, body(array, value));
  const search = (list: Expression) => share(value, site, (sought) => unlessNull(sought, body(list, sought)));
  return array.nullable ? share(array, site, (list) => unlessNull(list, search(list))) : search(array);
}

/** `exists`, with three-valued logic whatever the settings say. */
function anyElement(array: Expression, test: (element: Expression) => Expression, site: CallSite): Expression {
  const found = site.call('exists', array, lambdaOf(1, test));
  const options: ExistsOptions = { threeValued: true };
  return found.kind === 'call' ? { ...found, options, nullable: array.nullable || arrayOf(array).containsNull } : found;
}

function contains([array, value]: readonly Expression[], site: CallSite): Expression {
  const type = searchType(array, value, 'wider', site);
  return withValue(array, site.cast(value, type), site, (list, sought) =>
    anyElement(list, (x) => site.call('=', site.cast(x, type), sought), site),
  );
}

function coerceSearch([array, value]: readonly Expression[], site: CallSite): Expression[] {
  const element = searchType(array, value, 'tightest', site);
  return [site.cast(array, { ...arrayOf(array), element }), site.cast(value, element)];
}

const extreme = (choose: 'least' | 'greatest') => ({
  parameters: { array: 'array' } as const,
  lower([array]: readonly Expression[], site: CallSite) {
    const { element } = arrayOf(array);
    requireOrderable(element, site);
    return site.call(
      'aggregate',
      array,
      literal(null, element),
      lambdaOf(2, (best, x) => site.call(choose, best, x)),
    );
  },
});

const twoArrays = {
  parameters: { left: 'any', right: 'any' } as const,
  coerce(args: readonly Expression[], site: CallSite) {
    const [left, right] = args;
    const type = meetingType(left.type, right.type, 'tightest', 'BINARY_ARRAY_DIFF_TYPES', site);
    if (type.kind !== 'array' || left.type.kind !== right.type.kind) {
      throw site.mismatch('BINARY_ARRAY_DIFF_TYPES', 'both arguments must be arrays');
    }
    requireOrderable(type, site);
    return args.map((array) => site.cast(array, { ...arrayOf(array), element: type.element }));
  },
};

/** Against a few constants, an overlap is `exists(array, x -> x IN (...))`, which builds nothing. */
function overlapWithConstants(given: readonly Expression[], site: CallSite): Expression | undefined {
  const listed = given[1];
  if (listed.kind !== 'call' || listed.name !== 'array' || listed.args.length === 0) return undefined;
  if (!listed.args.every((each) => each.kind === 'literal' && each.value !== null)) return undefined;
  const [array] = twoArrays.coerce(given, site);
  const values = listed.args.map((each) => site.cast(each, arrayOf(array).element));
  return anyElement(array, (x) => site.call('in', x, ...values), site);
}

export const arraySearchFunctions = {
  array_contains: lowered({
    doc: 'True if an element equals the value, else NULL if one is NULL, else false.',
    example: ["array_contains(array('new', 'sale'), 'sale')", 'true'],
    parameters: { array: 'any', value: 'any' },
    coerce: refuseUntypedNull,
    lower: contains,
  }),
  array_position: scalar({
    doc: 'The position from 1 of the first element that equals the value, or 0.',
    example: ["array_position(array('a', 'b', 'b'), 'b')", '2'],
    parameters: { array: 'any', value: 'any' },
    coerce: (args, site) => refuseUntypedNull(args.slice(0, 1), site) && coerceSearch(args, site),
    returns: BIGINT,
  }),
  array_remove: lowered({
    doc: 'The array without the elements that equal the value.',
    example: ['array_remove(array(0, 5, NULL, 0), 0)', '[5, null]'],
    parameters: { array: 'any', value: 'any' },
    coerce: coerceSearch,
    lower: ([array, value], site) =>
      withValue(array, value, site, (list, unwanted) =>
        site.call(
          'filter',
          list,
          lambdaOf(1, (x) => site.call('not', site.call('<=>', x, unwanted))),
        ),
      ),
  }),
  array_min: lowered({
    doc: 'The least element that is not NULL.',
    example: ['array_min(array(8, NULL, 5))', '5'],
    ...extreme('least'),
  }),
  array_max: lowered({
    doc: 'The greatest element that is not NULL. NaN is greater than any number.',
    example: ['array_max(array(8, NULL, 5))', '8'],
    ...extreme('greatest'),
  }),
  array_distinct: scalar({
    doc: 'The first of each group of equal elements.',
    example: ['array_distinct(array(2, 1, 2, NULL, NULL))', '[2, 1, null]'],
    parameters: { array: 'array' },
    coerce(args, site) {
      requireOrderable(args[0].type, site);
      return args;
    },
    returns: typeOfFirst,
  }),
  array_union: scalar({
    doc: 'The distinct elements of either array.',
    example: ['array_union(array(4, 5, 4), array(6, 5))', '[4, 5, 6]'],
    ...twoArrays,
    returns: (args) =>
      arrayType(
        arrayOf(args[0]).element,
        args.some((array) => arrayOf(array).containsNull),
      ),
  }),
  array_intersect: scalar({
    doc: 'The distinct elements of the first array that the second has too.',
    example: ['array_intersect(array(4, 5, 5), array(6, 5))', '[5]'],
    ...twoArrays,
    returns: typeOfFirst,
  }),
  array_except: scalar({
    doc: 'The distinct elements of the first array that the second lacks.',
    example: ['array_except(array(4, 5, 4), array(6, 5))', '[4]'],
    ...twoArrays,
    returns: typeOfFirst,
  }),
  arrays_overlap: scalar({
    doc: 'True if the arrays share an element, else NULL if neither is empty and one holds a NULL, else false.',
    example: ['arrays_overlap(array(4, 5), array(6, 5))', 'true'],
    ...twoArrays,
    redirect: overlapWithConstants,
    returns: BOOLEAN,
    nullable: true,
  }),
};
