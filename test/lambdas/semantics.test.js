import { describe } from 'vitest';
import { expressionCases, queryCases, raises } from '../sql-cases.js';

const NO_INTS = 'CAST(array() AS array<int>)';
const NULL_INTS = 'CAST(NULL AS array<int>)';

describe('forall and exists', () =>
  expressionCases([
    [`forall(${NULL_INTS}, q -> q > 0)`, null],
    [`forall(${NO_INTS}, q -> q > 0)`, true],
    ['forall(array(4, NULL), q -> q > 0)', null],
    ['forall(array(NULL, -4), q -> q > 0)', false],
    ['forall(array(NULL, NULL), q -> q IS NULL)', true],
    ['forall(array(-4, 0), q -> 8 / q > 0)', false],
    ['forall(array(4, 0), q -> 8 / q > 0)', raises('DIVIDE_BY_ZERO')],
    [`exists(${NULL_INTS}, q -> q > 0)`, null],
    [`exists(${NO_INTS}, q -> q > 0)`, false],
    ['exists(array(-4, NULL), q -> q > 0)', null],
    ['exists(array(NULL, 4), q -> q > 0)', true],
    ['exists(array(4, 0), q -> 8 / q > 0)', true],
    ["exists(array(named_struct('sizes', array(1, 9))), s -> exists(s.sizes, s -> s = 9))", true],
    ['forall(array(4), q -> q + 1)', raises('DATATYPE_MISMATCH')],
    ['exists(array(4), (q, i) -> q > i)', raises('INVALID_LAMBDA_FUNCTION_CALL')],
  ]));

describe('exists without three-valued logic', () =>
  expressionCases(
    [
      ['exists(array(-4, NULL), q -> q > 0)', false],
      [`exists(${NULL_INTS}, q -> q > 0)`, null],
    ],
    { config: { 'spark.sql.legacy.followThreeValuedLogicInArrayExists': 'false' } },
  ));

describe('transform, filter and aggregate', () =>
  expressionCases([
    [`transform(${NULL_INTS}, q -> q + 1)`, null],
    [`typeof(transform(${NO_INTS}, q -> string(q)))`, 'array<string>'],
    ['transform(array(7, NULL, 9), (q, i) -> coalesce(q, 0) * 10 + i)', [70, 1, 92]],
    ['transform(array(array(1), array(2, 3)), (a, i) -> transform(a, b -> b + i))', [[1], [3, 4]]],
    // A fused chain raises what the unfused one would, although `exists` has its answer at the first element.
    ['exists(transform(array(4, 0), q -> 8 / q), r -> r > 0)', raises('DIVIDE_BY_ZERO')],
    ['exists(transform(array(2147483647, 0), q -> q + 0 * int(8 / q)), r -> r + 1 > 0)', raises('DIVIDE_BY_ZERO')],
    ['transform(filter(array(5, -1, NULL, 6), q -> q > 0), (q, i) -> i)', [0, 1]],
    ['aggregate(array(2, 4), 0, (sum, q) -> sum + q, sum -> sum / 2)', 3],
    [`aggregate(${NO_INTS}, 9, (sum, q) -> sum + q)`, 9],
    ["aggregate(array(2), 0, (sum, q) -> 'text')", raises('DATATYPE_MISMATCH')],
  ]));

describe('an untyped NULL as a condition', () =>
  expressionCases([
    ['if(NULL, 1, 2)', 2],
    ['CASE WHEN NULL THEN 1 END', raises('DATATYPE_MISMATCH')],
  ]));

describe('exists as a condition', () =>
  queryCases(
    [
      ['SELECT count_if(exists(qs, q -> q > 0)), count_if(NOT exists(qs, q -> q > 0)) FROM carts', [[1, 1]]],
      ['SELECT id FROM carts WHERE exists(qs, q -> q > 5) OR exists(qs, q -> q < 0)', [[1], [2]]],
      ['SELECT id FROM carts WHERE exists(qs, q -> q > 0) IS NULL', [[0]]],
      ['SELECT count_if(exists(qs, q -> q > 0) AND 1 / id > 0) FROM carts', raises('DIVIDE_BY_ZERO')],
    ],
    {
      setup: [
        'CREATE TEMPORARY VIEW carts AS VALUES (0, array(0, NULL)), (1, array(NULL, 6)), (2, array(-1)) AS t(id, qs)',
      ],
    },
  ));

describe('bool_and and bool_or', () =>
  queryCases(
    [
      [
        'SELECT shop, bool_and(open), bool_or(open), every(open), some(open), any(open) FROM shops GROUP BY shop',
        [
          ['a', true, true, true, true, true],
          ['b', false, true, false, true, true],
          ['c', null, null, null, null, null],
        ],
      ],
      ["SELECT bool_and(open), bool_or(open) FROM shops WHERE shop = 'z'", [[null, null]]],
      ["SELECT bool_and(open) FROM shops WHERE shop = 'z' GROUP BY shop", []],
      ['SELECT bool_and(length(shop)) FROM shops', raises('DATATYPE_MISMATCH')],
    ],
    {
      setup: [
        `CREATE TEMPORARY VIEW shops AS
         VALUES ('a', true), ('a', NULL), ('b', true), ('b', false), ('c', NULL) AS t(shop, open)`,
      ],
    },
  ));

describe('an untyped NULL is no collection', () => {
  const calls = [
    'array_sort(NULL)',
    'forall(NULL, x -> true)',
    'transform(NULL, x -> x)',
    'aggregate(NULL, 0, (a, x) -> a)',
    'zip_with(array(1), NULL, (a, b) -> a)',
    'map_filter(NULL, (k, v) -> true)',
  ];
  expressionCases([
    ...calls.map((call) => [call, raises('DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE')]),
    ['array_sort(CAST(NULL AS array<int>))', null],
    ['sort_array(NULL)', null],
    ['array_compact(NULL)', null],
  ]);
});
