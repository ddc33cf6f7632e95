import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';
import { setup } from './tables.js';

/** What an expression gives for the keys NULL, 1, 2 and 4. */
const forEachKey = ([expression, values]) => [
  `SELECT ${expression} AS value FROM keys ORDER BY k`,
  Array.isArray(values) ? values.map((value) => [value]) : values,
];

describe('a subquery as a value', () => {
  const cases = [
    ['(SELECT max(w) FROM r)', [7, 7, 7, 7]],
    ['(SELECT w FROM r WHERE false)', [null, null, null, null]],
    ['(SELECT keys.k + 1)', [null, 2, 3, 5]],
    ['(SELECT count(*) + 1 FROM r WHERE r.k = keys.k)', [1, 3, 2, 1]],
    ['(SELECT count(*) FROM r WHERE r.k = keys.k GROUP BY r.k)', [null, 2, 1, null]],
    ['(SELECT count(*) FROM r WHERE r.k = keys.k HAVING count(*) < 2)', [0, null, 1, 0]],
    ['(SELECT count(*) FROM r WHERE r.k < keys.k)', [0, 0, 2, 3]],
    ['(SELECT max(w) FROM r WHERE r.k <=> keys.k)', [1, 7, null, null]],
    ['(SELECT sort_array(collect_list(w)) FROM r WHERE r.k = keys.k)', [[], [5, 7], [], []]],
    ['(SELECT w FROM r WHERE r.k >= keys.k ORDER BY w DESC LIMIT 1)', [null, 7, 2, 2]],
    ['(SELECT sum(w) FROM (SELECT w FROM r WHERE r.k = keys.k UNION ALL SELECT 100))', [100, 112, 100, 100]],
    ['(SELECT max(s) FROM (SELECT sum(id * keys.k) OVER (ORDER BY id + keys.k) s FROM range(3)))', [null, 3, 6, 12]],
    ['(SELECT max(i) FROM (SELECT row_number() OVER (ORDER BY w) i FROM r WHERE r.k <= keys.k))', [null, 2, 3, 3]],
    ['(SELECT count(*) FROM (SELECT 1 x) FULL JOIN r ON r.k = keys.k)', [6, 5, 5, 6]],
    ['(SELECT sum(x) FROM explode(sequence(1, keys.k)) e(x))', [null, 1, 3, 10]],
    ['EXISTS (SELECT 1 FROM r WHERE r.k = keys.k)', [false, true, true, false]],
    ['EXISTS (SELECT max(w) FROM r WHERE r.k = keys.k)', [true, true, true, true]],
    ['k IN (SELECT k FROM r)', [false, true, true, false]],
    ['k NOT IN (SELECT k FROM r WHERE false)', [true, true, true, true]],
    ['0 IN (SELECT count(*) FROM r WHERE r.k = keys.k)', [true, false, false, true]],
    ['(SELECT w FROM r WHERE r.k = keys.k)', raises('SCALAR_SUBQUERY_TOO_MANY_ROWS')],
    ['(SELECT k, w FROM r)', raises('INVALID_SUBQUERY_EXPRESSION')],
    ['k IN (SELECT k, w FROM r)', raises('DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH')],
    ['(SELECT max(w + keys.k) FROM r)', raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY')],
  ];
  queryCases(cases.map(forEachKey), { setup });
});

describe('subqueries in each clause', () => {
  queryCases(
    [
      ['SELECT k FROM keys WHERE k NOT IN (SELECT k FROM r)', []],
      ['SELECT k FROM keys WHERE k NOT IN (SELECT k FROM r WHERE w > 1)', [[2], [4]]],
      ['SELECT k FROM keys WHERE NOT EXISTS (SELECT 1 FROM r WHERE r.k = keys.k)', [[4], [null]]],
      ['SELECT k FROM keys WHERE k = 4 OR k IN (SELECT k FROM r WHERE w > 5)', [[1], [4]]],
      ['SELECT v FROM l WHERE (k, s) IN (SELECT k, t FROM r)', [[10]]],
      ['SELECT k FROM l GROUP BY k HAVING EXISTS (SELECT 1 FROM r WHERE w = min(v) - 5)', [[1]]],
      ['SELECT sum((SELECT max(w) FROM r WHERE r.k = l.k)) FROM l', [[14]]],
      [
        'SELECT * FROM keys, LATERAL (SELECT w FROM r WHERE r.k = keys.k ORDER BY w LIMIT 1)',
        [
          [1, 5],
          [2, null],
        ],
      ],
      [
        'SELECT * FROM keys LEFT JOIN LATERAL (SELECT count(*) c FROM r WHERE r.k = keys.k) ON c = 0 WHERE k > 1',
        [
          [2, null],
          [4, 0],
        ],
      ],
      [
        'SELECT id, col FROM n, LATERAL explode(xs)',
        [
          [1, 1],
          [1, 2],
        ],
      ],
      ['SELECT * FROM keys, (SELECT keys.k)', raises('UNRESOLVED_COLUMN')],
    ],
    { setup },
  );
});
