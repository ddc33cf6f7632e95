import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';

describe('grouping keys', () => {
  const setup = [
    'CREATE TEMP VIEW td AS SELECT * FROM VALUES (1,1),(1,2),(2,1),(2,2),(3,1),(3,2),(NULL,1),(3,NULL),(NULL,NULL) AS td(a,b)',
  ];
  const cases = [
    [
      'SELECT 1 AS x, 2 AS y, count(*) FROM td GROUP BY GROUPING SETS (x, y)',
      [
        [null, 2, 9],
        [1, null, 9],
      ],
    ],
    [
      "SELECT 'k' c, count(*) FROM td GROUP BY ROLLUP('k')",
      [
        ['k', 9],
        [null, 9],
      ],
    ],
    [
      'SELECT a + b + 1, count(b) FROM td GROUP BY 1 + a + b',
      [
        [null, 1],
        [6, 1],
        [5, 2],
        [4, 2],
        [3, 1],
      ],
    ],
    ['SELECT sum(rand()) > 100 FROM td', raises('AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION')],
    [
      'SELECT (SELECT max(b) FROM td t WHERE t.a = td.a) FROM td GROUP BY a',
      raises('SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION'),
    ],
    ['SELECT a + * FROM td', raises('INVALID_USAGE_OF_STAR_OR_REGEX')],
    ['SELECT * FROM explode()', raises('REQUIRED_PARAMETER_NOT_FOUND')],
    ['SELECT * FROM td LIMIT a > 3', raises('INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE')],
  ];
  queryCases(cases, { setup });
});

describe('joins and windows', () => {
  const setup = [
    "CREATE TEMP VIEW t AS SELECT * FROM VALUES (1,'a',1.5,true),(2,'b',NULL,false),(NULL,NULL,2.5,NULL),(2,'c',1.5,true) t(i,s,d,b)",
  ];
  const cases = [
    ['SELECT sum(grouping(i)) FROM t GROUP BY CUBE(i)', [[0], [0], [4], [0]]],
    ['SELECT * FROM (SELECT 1 a, 2 b) NATURAL JOIN (SELECT 2 B, 1 A, 3 c)', [[1, 2, 2, 1, 3]]],
    ['SELECT * FROM (SELECT 1 a, 2 a) x JOIN (SELECT 1 a) y USING (a)', [[1, 2]]],
    ['SELECT * FROM (SELECT 1 a, 2 a) x NATURAL JOIN (SELECT 1 a) y', [[1, 2]]],
    ['SELECT sum(i) OVER (RANGE BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) FROM t', [[5], [5], [5], [5]]],
    ['SELECT sum(i) OVER (ORDER BY i RANGE BETWEEN NULL PRECEDING AND CURRENT ROW) FROM t', [[null], [1], [5], [5]]],
  ];
  queryCases(cases, { setup });
});

describe('conditions and set operations', () => {
  const setup = [
    'CREATE TEMP VIEW t1 AS SELECT * FROM VALUES (0,1),(1,2) t(c1,c2)',
    'CREATE TEMP VIEW t2 AS SELECT * FROM VALUES (0,2),(0,3) t(c1,c2)',
    'CREATE TEMP VIEW l AS SELECT * FROM VALUES (1,2.0),(1,2.0),(2,1.0),(3,3.0),(NULL,NULL),(NULL,5.0),(6,NULL) t(a,b)',
  ];
  const cases = [
    ['SELECT * FROM t1 JOIN t2 ON NULL', raises('JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE')],
    ['SELECT * FROM t1 WHERE NULL', raises('DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN')],
    ['SELECT struct(1 a) UNION ALL SELECT struct(2 b)', [[{ a: 1 }], [{ a: 2 }]]],
    ['SELECT array(struct(1 a)) EXCEPT SELECT array(struct(1 b))', raises('INCOMPATIBLE_COLUMN_TYPE')],
    ['SELECT c1 FROM t1 UNION SELECT c2 FROM t2 ORDER BY t1.c1', [[0], [1], [2], [3]]],
    [
      'SELECT lag(a) OVER (ORDER BY a ROWS BETWEEN 1 PRECEDING AND 1 PRECEDING) FROM l',
      raises('WINDOW_FUNCTION_AND_FRAME_MISMATCH'),
    ],
    [
      'SELECT lag(a) OVER (ORDER BY a ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) FROM l',
      raises('WINDOW_FUNCTION_AND_FRAME_MISMATCH'),
    ],
    ['SELECT lag(a) OVER () FROM l', raises('WINDOW_FUNCTION_FRAME_NOT_ORDERED')],
    ['SELECT sum(a) FILTER (WHERE a > 1) OVER (ORDER BY a) FROM l', raises('_LEGACY_ERROR_TEMP_1030')],
    ['SELECT count(*) OVER (PARTITION BY map(1, a)) FROM l', raises('EXPRESSION_TYPE_IS_NOT_ORDERABLE')],
  ];
  queryCases(cases, { setup });
});

describe('names and arguments', () => {
  const setup = [
    "CREATE TEMP VIEW t AS SELECT * FROM VALUES (1,'a',1.5,true),(2,'b',NULL,false),(NULL,NULL,2.5,NULL) t(i,s,d,b)",
  ];
  const cases = [
    ['SELECT 1 ! IN (2), 1 ! BETWEEN 2 AND 3, 1 IS ! NULL', raises('SYNTAX_DISCONTINUED.BANG_EQUALS_NOT')],
    ['SELECT 1/0 + NULL, NULL + 1/0', [[null, null]]],
    ['SELECT 1 a-b', raises('INVALID_IDENTIFIER')],
    ['SELECT NULL.a, NULL[0]', raises('INVALID_EXTRACT_BASE_FIELD_TYPE')],
    ['SELECT median(i) OVER (ORDER BY i) FROM t', raises('INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC')],
    [
      'SELECT median(i) OVER (PARTITION BY b ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) FROM t',
      raises('INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC'),
    ],
    ['SELECT abs(x => 1)', raises('NAMED_PARAMETERS_NOT_SUPPORTED')],
    ["SELECT mask('AbC', lowerChar => 'q', upperChar => 'Q'), mask(str => 'Ab1', digitChar => 'd')", [['QqQ', 'Xxd']]],
    ["SELECT mask(lowerChar => 'q')", raises('REQUIRED_PARAMETER_NOT_FOUND')],
    ["SELECT mask('a', str => 'b')", raises('DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.BOTH_POSITIONAL_AND_NAMED')],
    ["SELECT mask('a', nope => 'b')", raises('UNRECOGNIZED_PARAMETER_NAME')],
    ["SELECT 1 AS IDENTIFIER('x')", [[1]]],
    [
      "SELECT * FROM t AS IDENTIFIER('x')",
      [
        [1, 'a', '1.5', true],
        [2, 'b', null, false],
        [null, null, '2.5', null],
      ],
    ],
    [
      'SELECT 1 FROM t LATERAL VIEW explode(array(1)) x PIVOT (count(*) FOR i IN (1))',
      raises('NOT_ALLOWED_IN_FROM.LATERAL_WITH_PIVOT'),
    ],
  ];
  queryCases(cases, { setup });
});
