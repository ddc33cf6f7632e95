import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';

describe('what Spark refuses', () => {
  const setup = [
    'CREATE TEMP VIEW t1 AS SELECT * FROM VALUES (0,1),(1,2) t(c1,c2)',
    'CREATE TEMP VIEW t2 AS SELECT * FROM VALUES (0,2),(0,3) t(c1,c2)',
    'CREATE TEMP VIEW t3 AS SELECT * FROM VALUES (0,array(0,1)),(1,array(2)),(2,array()),(NULL,array(4)) t(c1,c2)',
    'CREATE TEMP VIEW l AS SELECT * FROM VALUES (1,2.0),(1,2.0),(2,1.0),(3,3.0),(NULL,NULL),(NULL,5.0),(6,NULL) t(a,b)',
    'CREATE TEMP VIEW r AS SELECT * FROM VALUES (2,3.0),(2,3.0),(3,2.0),(4,1.0),(NULL,NULL),(NULL,5.0),(6,NULL) t(c,d)',
  ];
  const cases = [
    [
      'SELECT * FROM t1, LATERAL (SELECT c1 + c2 + rand(0) > 9 AS c3)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.NON_DETERMINISTIC_LATERAL_SUBQUERIES'),
    ],
    [
      'SELECT * FROM t1, LATERAL (SELECT rand(0) > 9 FROM t2)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.NON_DETERMINISTIC_LATERAL_SUBQUERIES'),
    ],
    [
      'SELECT * FROM t1, LATERAL (SELECT sum(c1))',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT * FROM t1, LATERAL (SELECT t1.c1 AS x, count(*) FROM t2 GROUP BY t1.c1)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT * FROM t1, LATERAL (SELECT sum(t2.c2) OVER (ORDER BY t1.c1) FROM t2)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT * FROM t1, LATERAL (SELECT * FROM t2 ORDER BY t1.c1, c2 LIMIT 1)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT * FROM t1, LATERAL (VALUES (c1), (c2))',
      raises('INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE'),
    ],
    [
      'SELECT * FROM t1, LATERAL (SELECT * FROM t3 LATERAL VIEW explode(array(t1.c1)) q AS z)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT * FROM l WHERE EXISTS (SELECT 1 FROM (SELECT * FROM r WHERE c = a) x RIGHT JOIN t1 ON c = c2)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED'),
    ],
    [
      'SELECT * FROM l WHERE EXISTS (SELECT 1 FROM t1 LEFT JOIN (SELECT * FROM r WHERE c = a) x ON c = c2)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.ACCESSING_OUTER_QUERY_COLUMN_IS_NOT_ALLOWED'),
    ],
    [
      'SELECT * FROM l WHERE EXISTS (SELECT c FROM r GROUP BY c HAVING sum(l.a) > 0)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT a, (SELECT sum(d) + l.a FROM r WHERE c = a) FROM l',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT a, (SELECT sum(l.a) FROM r) FROM l',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE'),
    ],
    [
      'SELECT a FROM l ORDER BY (SELECT max(d) FROM r WHERE c = a), a',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY'),
    ],
    [
      'SELECT a FROM l ORDER BY a IN (SELECT c FROM r), a',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_IN_EXISTS_SUBQUERY'),
    ],
    [
      'SELECT a FROM l ORDER BY EXISTS (SELECT c FROM r WHERE c = a), a',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_IN_EXISTS_SUBQUERY'),
    ],
    [
      'SELECT * FROM l LEFT JOIN r ON EXISTS (SELECT 1 FROM t1 WHERE c2 = c AND c2 = a)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION'),
    ],
    [
      'SELECT * FROM l JOIN r ON EXISTS (SELECT 1 FROM t1 WHERE c2 = c AND c2 = a)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION'),
    ],
    [
      'SELECT * FROM l LEFT JOIN r ON a = (SELECT max(c2) FROM t1 WHERE c2 = c)',
      raises('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY'),
    ],
    ['SELECT c1 FROM t1 UNION SELECT c2 FROM t2 ORDER BY t1.c1', [[0], [1], [2], [3]]],
  ];
  queryCases(cases, { setup });
});

describe('IN has two values', () => {
  const setup = [
    "CREATE TEMP VIEW t AS SELECT * FROM VALUES (1,'a',1.5,true),(2,'b',NULL,false),(NULL,NULL,2.5,NULL),(2,'c',1.5,true) t(i,s,d,b)",
  ];
  const cases = [
    [
      'SELECT i, i NOT IN (SELECT i FROM t WHERE i IS NULL OR i = 1), NOT (i IN (SELECT 1) AND b) FROM t',
      [
        [1, false, false],
        [2, false, true],
        [null, false, null],
        [2, false, true],
      ],
    ],
    [
      'SELECT * FROM t WHERE (i IN (SELECT i FROM t WHERE i = 1 OR i IS NULL)) <=> false',
      [
        [2, 'b', null, false],
        [null, null, '2.5', null],
        [2, 'c', '1.5', true],
      ],
    ],
    [
      'SELECT * FROM t WHERE CASE WHEN i NOT IN (SELECT 1) THEN true ELSE false END',
      [
        [2, 'b', null, false],
        [2, 'c', '1.5', true],
      ],
    ],
    [
      'SELECT * FROM t WHERE NOT NOT i NOT IN (SELECT 1)',
      [
        [2, 'b', null, false],
        [2, 'c', '1.5', true],
      ],
    ],
    [
      'SELECT * FROM t WHERE (i, s) NOT IN (SELECT 1, NULL)',
      [
        [2, 'b', null, false],
        [2, 'c', '1.5', true],
      ],
    ],
  ];
  queryCases(cases, { setup });
});

describe('maps and aggregates of the outer query', () => {
  const setup = [
    "CREATE TEMP VIEW t AS SELECT * FROM VALUES (1,'a',1.5,true),(2,'b',NULL,false),(NULL,NULL,2.5,NULL),(2,'c',1.5,true) t(i,s,d,b)",
    "CREATE TEMP VIEW n AS SELECT * FROM VALUES (1, named_struct('a',1,'b',named_struct('c',2)), array(named_struct('p',1,'q','u')), map('k',named_struct('z',1))) n(id, st, ar, m)",
    'CREATE TEMP VIEW e AS SELECT 1 x WHERE false',
  ];
  const cases = [
    [
      "SELECT (SELECT m['k'].z FROM e WHERE x < id LIMIT 1), (SELECT count(*) FROM t WHERE i < m['k'].z) FROM n",
      [[null, 0]],
    ],
    ['SELECT i FROM t a GROUP BY i HAVING EXISTS (SELECT 1 FROM t b WHERE b.d < max(a.d))', [[null]]],
    ['SELECT i, sum(d) z FROM t a GROUP BY i HAVING EXISTS (SELECT 1 FROM t b WHERE b.d < z)', [[null, '2.5']]],
    ['SELECT i FROM t a WHERE EXISTS (SELECT 1 FROM t b WHERE b.d < max(a.d))', raises('INVALID_WHERE_CONDITION')],
  ];
  queryCases(cases, { setup });
});
