import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';
import { setup } from './tables.js';

describe('GROUP BY, HAVING and ORDER BY', () => {
  queryCases(
    [
      [
        'SELECT 1 + k AS a, sum(v) FROM l WHERE k < 3 GROUP BY k + 1',
        [
          [2, 30],
          [3, 30],
        ],
      ],
      [
        'SELECT k % 2 AS odd, count(*) FROM keys WHERE k > 0 GROUP BY odd',
        [
          [0, 2],
          [1, 1],
        ],
      ],
      [
        'SELECT count(*), s FROM l WHERE k < 3 GROUP BY 2',
        [
          [2, 'a'],
          [1, 'b'],
        ],
      ],
      [
        'SELECT s, count(*) + 1 FROM l WHERE k < 3 GROUP BY ALL',
        [
          ['a', 3],
          ['b', 2],
        ],
      ],
      ["SELECT 'x', count(*) FROM l WHERE false GROUP BY 1", []],
      ['SELECT 1 FROM l HAVING true', [[1]]],
      ['SELECT sum(v) AS k FROM l GROUP BY k HAVING k = 2', [[30]]],
      ['SELECT k + 1 AS k FROM l GROUP BY k + 1 HAVING k > 3', [[5]]],
      ['SELECT 10 div (count(*) - 1) FROM l GROUP BY k HAVING count(*) > 1', [[10]]],
      ['SELECT k FROM l GROUP BY k ORDER BY max(v) DESC', [[null], [2], [1], [4]]],
      ['SELECT s FROM l ORDER BY v DESC LIMIT 2 OFFSET 1', [['a'], ['b']]],
      [
        'SELECT s, k FROM l WHERE k < 3 ORDER BY ALL DESC',
        [
          ['b', 1],
          ['a', 2],
          ['a', 1],
        ],
      ],
      [
        'SELECT k, sum(count(*)) OVER (ORDER BY k) FROM l GROUP BY k HAVING k > 1',
        [
          [2, 1],
          [4, 2],
        ],
      ],
      ['SELECT k, count(*) FROM l', raises('MISSING_GROUP_BY')],
      ['SELECT v FROM l GROUP BY k', raises('MISSING_AGGREGATION')],
      ['SELECT k FROM l GROUP BY k HAVING v > 1', raises('UNRESOLVED_COLUMN')],
      ['SELECT DISTINCT k FROM l ORDER BY v', raises('UNRESOLVED_COLUMN')],
      ['SELECT sum(v) FROM l GROUP BY 1', raises('GROUP_BY_POS_AGGREGATE')],
      ['SELECT k + count(*) FROM l GROUP BY ALL', raises('UNRESOLVED_ALL_IN_GROUP_BY')],
      ['SELECT sum(sum(v)) FROM l', raises('NESTED_AGGREGATE_FUNCTION')],
      ['SELECT k FROM l WHERE sum(v) > 1', raises('INVALID_WHERE_CONDITION')],
      ['SELECT k FROM l ORDER BY 2', raises('ORDER_BY_POS_OUT_OF_RANGE')],
      ['SELECT k FROM l LIMIT -1', raises('INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE')],
    ],
    { setup },
  );
});

describe('grouping sets', () => {
  queryCases(
    [
      [
        'SELECT k, s, sum(v), grouping(k), grouping_id() FROM l WHERE k = 1 GROUP BY ROLLUP(k, s)',
        [
          [1, 'a', 10, 0, 0],
          [1, 'b', 20, 0, 0],
          [1, null, 30, 0, 1],
          [null, null, 30, 1, 3],
        ],
      ],
      ['SELECT count(*) FROM (SELECT 1 FROM l GROUP BY CUBE(k, s))', [[14]]],
      [
        'SELECT k, count(*) FROM l WHERE k = 1 GROUP BY GROUPING SETS ((k), (k))',
        [
          [1, 2],
          [1, 2],
        ],
      ],
      ['SELECT k, sum(k) FROM l GROUP BY ROLLUP(k) HAVING grouping(k) = 1', [[null, 8]]],
      [
        'SELECT id IS NULL, array(id) FROM range(1) GROUP BY ROLLUP(id)',
        [
          [false, [0]],
          [true, [null]],
        ],
      ],
      ['SELECT grouping(k) FROM l GROUP BY k', raises('UNSUPPORTED_GROUPING_EXPRESSION')],
      ['SELECT grouping(v) FROM l GROUP BY CUBE(k)', raises('GROUPING_COLUMN_MISMATCH')],
    ],
    { setup },
  );
});

describe('PIVOT and UNPIVOT', () => {
  queryCases(
    [
      [
        "SELECT * FROM (SELECT * FROM l WHERE k < 3) PIVOT (sum(v) total, count(*) n FOR s IN ('a', 'b'))",
        [
          [1, 10, 1, 20, 1],
          [2, 30, 1, null, null],
        ],
      ],
      ["SELECT x, y FROM l PIVOT (sum(v) + 1 FOR (k, s) IN ((1, 'b') x, (2, 'a') y))", [[21, 31]]],
      ["SELECT * FROM l PIVOT (abs(v) FOR s IN ('a'))", raises('PIVOT_AGGREGATE_EXPRESSION_REQUIRED')],
      ["SELECT * FROM l UNPIVOT (x FOR name IN (k, v AS value)) WHERE s = 'c'", [['c', 'k', 4]]],
      [
        "SELECT * FROM l UNPIVOT INCLUDE NULLS (x FOR name IN (k, v)) WHERE s = 'c'",
        [
          ['c', 'k', 4],
          ['c', 'v', null],
        ],
      ],
      ['SELECT * FROM l UNPIVOT (x FOR name IN (k, s))', raises('UNPIVOT_VALUE_DATA_TYPE_MISMATCH')],
    ],
    { setup },
  );
});

describe('windows and generators', () => {
  queryCases(
    [
      ['SELECT sum(v) OVER (ORDER BY v DESC RANGE 10 PRECEDING) FROM l WHERE v < 40', [[30], [50], [30]]],
      ['SELECT sum(v) OVER w FROM l WHERE k = 1 WINDOW w AS (PARTITION BY k)', [[30], [30]]],
      ['SELECT rank() FROM l', raises('WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE')],
      ['SELECT sum(v) OVER w FROM l', raises('MISSING_WINDOW_SPECIFICATION')],
      ['SELECT sum(v) OVER (ORDER BY s RANGE 1 PRECEDING) FROM l', raises('DATATYPE_MISMATCH')],
      [
        'SELECT explode(xs) AS x, x + id FROM n',
        [
          [1, 2],
          [2, 3],
        ],
      ],
      ['SELECT explode(array(min(k), max(k))) FROM l', [[1], [4]]],
      [
        'SELECT id, e.* FROM n LATERAL VIEW OUTER posexplode(xs) e AS i, x',
        [
          [1, 0, 1],
          [1, 1, 2],
          [2, null, null],
        ],
      ],
      ['SELECT * FROM explode(map(1, 2))', [[1, 2]]],
      ['SELECT explode(xs) + 1 FROM n', raises('UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS')],
      ['SELECT posexplode(xs) AS x FROM n', raises('UDTF_ALIAS_NUMBER_MISMATCH')],
    ],
    { setup },
  );
});
