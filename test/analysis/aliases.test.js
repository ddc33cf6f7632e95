import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';

describe('an alias that hides a column', () => {
  const setup = [
    'CREATE TEMP VIEW td AS SELECT * FROM VALUES (1,1),(1,2),(2,1),(2,2),(3,1),(NULL,1),(3,NULL) AS td(a,b)',
  ];
  const cases = [
    ["SELECT named_struct('a', 1) AS col1 FROM VALUES (named_struct('a', 2)) GROUP BY col1 HAVING col1.a = 1", []],
    [
      "SELECT named_struct('a', 1) AS col1 FROM VALUES (named_struct('a', 2)) GROUP BY col1 ORDER BY col1.a",
      [[{ a: 1 }]],
    ],
    ["SELECT named_struct('a', 1) AS col1 FROM VALUES (1) GROUP BY col1 HAVING col1.a = 1", [[{ a: 1 }]]],
    ["SELECT 1 AS col1 FROM VALUES (named_struct('a', 2)) GROUP BY col1 HAVING col1.a = 2", [[1]]],
    ["SELECT 1 AS col1 FROM VALUES (named_struct('a', 2)) ORDER BY col1.a", [[1]]],
    ["SELECT named_struct('b', 1) AS col1 FROM VALUES (named_struct('a', 2)) ORDER BY col1.a", [[{ b: 1 }]]],
    [
      'SELECT array(1) AS col1 FROM VALUES (1) GROUP BY col1 HAVING col1[0] = 1',
      raises('INVALID_EXTRACT_BASE_FIELD_TYPE'),
    ],
    ["SELECT map('a', 1) AS col1 FROM VALUES (1) GROUP BY col1 ORDER BY col1['a']", [[new Map([['a', 1]])]]],
    ["SELECT col1.a AS col1 FROM VALUES (named_struct('a', 2)) GROUP BY col1 HAVING col1.a > 0", [[2]]],
    ["SELECT sum(col1.a) AS col1 FROM VALUES (named_struct('a', 2)) HAVING sum(col1.a) > 0", [[2]]],
    ["SELECT sum(col1.a) AS col1 FROM VALUES (named_struct('a', 2)) ORDER BY sum(col1.a)", [[2]]],
    [
      'SELECT a AS x, a AS x FROM td GROUP BY x',
      [
        [1, 1],
        [null, null],
        [2, 2],
        [3, 3],
      ],
    ],
    ['SELECT 1 AS x, 2 AS x FROM td GROUP BY x', [[1, 2]]],
    [
      'SELECT a AS b, b AS a FROM td GROUP BY a, b HAVING a = 3',
      [
        [3, 1],
        [3, null],
      ],
    ],
    [
      'SELECT a AS b, b AS a FROM td GROUP BY a, b ORDER BY a, b',
      [
        [3, null],
        [null, 1],
        [1, 1],
        [2, 1],
        [3, 1],
        [1, 2],
        [2, 2],
      ],
    ],
    ['SELECT a AS ALL FROM td GROUP BY ALL', [[1], [null], [2], [3]]],
    [
      'SELECT b AS ALL, a FROM td GROUP BY ALL, a',
      [
        [1, 1],
        [2, 1],
        [1, null],
        [1, 3],
        [2, 2],
        [1, 2],
        [null, 3],
      ],
    ],
  ];
  queryCases(cases, { setup });
});

describe('what a subquery may read', () => {
  const setup = [
    'CREATE TEMP VIEW t0 AS SELECT * FROM VALUES (1,1),(2,0) t(t0a,t0b)',
    'CREATE TEMP VIEW t1 AS SELECT * FROM VALUES (1,1,3) t(t1a,t1b,t1c)',
    'CREATE TEMP VIEW t2 AS SELECT * FROM VALUES (1,1,5),(2,2,7) t(t2a,t2b,t2c)',
  ];
  const cases = [
    ['SELECT * FROM t0 WHERE t0a = (SELECT t1a FROM t1 JOIN t2 ON t1a = t0a AND t2b = t1b)', [[1, 1]]],
    ['SELECT * FROM t0 WHERE t0a IN (SELECT t1a FROM t1 LEFT JOIN t2 ON t1a = t0a AND t2b = t0b)', [[1, 1]]],
    ['SELECT * FROM t0 WHERE EXISTS (SELECT 1 FROM t1 RIGHT JOIN t2 ON t1a = t0a WHERE t1a IS NULL)', [[2, 0]]],
    [
      'SELECT t0a, (SELECT max(t2c) FROM t2 WHERE t2a = t0a GROUP BY ROLLUP(t2b) LIMIT 1) FROM t0',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED'),
    ],
    ['SELECT max(t0a) IN (SELECT t2a FROM t2) FROM t0', [[true]]],
    ['SELECT count(*), EXISTS (SELECT 1 FROM t1 WHERE t1a = max(t0a)) FROM t0', raises('INVALID_WHERE_CONDITION')],
    ['SELECT (SELECT t1a FROM t1 WHERE t1a = min(t0a)) FROM t0', raises('INVALID_WHERE_CONDITION')],
    ['SELECT (WITH c AS (SELECT t1a FROM t1 WHERE t1a = t0a) SELECT count(*) FROM c, c d) FROM t0', [[1], [0]]],
  ];
  queryCases(cases, { setup });
});
