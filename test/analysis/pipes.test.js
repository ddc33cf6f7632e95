import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';

describe('pipe operators', () => {
  const setup = [
    "CREATE TEMP VIEW t AS SELECT * FROM VALUES (1,'a',1.5,true),(2,'b',NULL,false),(NULL,NULL,2.5,NULL) t(i,s,d,b)",
  ];
  const cases = [
    [
      'FROM t |> AGGREGATE sum(i) GROUP BY s, 4',
      [
        ['b', false, 2],
        [null, null, null],
        ['a', true, 1],
      ],
    ],
    ['FROM t |> AGGREGATE sum(i) GROUP BY i + 1 AS j |> WHERE j > 2', [[3, 2]]],
    ['FROM t |> SELECT sum(i)', raises('PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION')],
    ['FROM t |> EXTEND sum(i)', raises('PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION')],
    ['FROM t |> WHERE sum(i) > 1', raises('INVALID_WHERE_CONDITION')],
    ['FROM t |> AGGREGATE i', raises('PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION')],
    [
      'FROM t |> AGGREGATE count(*) GROUP BY ROLLUP(i)',
      raises('UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE'),
    ],
    [
      'FROM t |> AGGREGATE count(*) GROUP BY ALL',
      raises('UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE'),
    ],
    ['FROM t |> SET nope = 1', raises('UNRESOLVED_COLUMN')],
    ['FROM t |> SET t.i = 1', raises('PARSE_SYNTAX_ERROR')],
    ['FROM t |> SET i = 5 |> SELECT t.i, i', raises('UNRESOLVED_COLUMN')],
    ['FROM t |> DROP i |> SELECT t.i', raises('UNRESOLVED_COLUMN')],
    ['FROM t |> JOIN t u USING (i) |> EXTEND 1 z |> DROP z |> SELECT u.i', [[1], [2]]],
    ['FROM t |> SELECT i |> ORDER BY i DESC ORDER BY i LIMIT 1', [[null]]],
    ['FROM t |> SELECT i |> WHERE i = 1 UNION ALL SELECT 7', [[1], [7]]],
    ['FROM t |> EXTEND count(*) OVER w AS n WINDOW w AS (PARTITION BY b) |> SELECT DISTINCT n', [[1]]],
    ['FROM t |> WHERE i = 1 WINDOW w AS (PARTITION BY b)', raises('NOT_ALLOWED_IN_PIPE_OPERATOR_WHERE.WINDOW_CLAUSE')],
    ['FROM t |> WINDOW w AS (PARTITION BY b)', raises('UNSUPPORTED_FEATURE.CLAUSE_WITH_PIPE_OPERATORS')],
    ['FROM t |> PIVOT (sum(i) FOR i IN (1)) UNPIVOT (x FOR y IN (s))', raises('NOT_ALLOWED_IN_FROM')],
    ['FROM t |> AS u-v', raises('INVALID_IDENTIFIER')],
    ['FROM t |> DROP nope', raises('UNRESOLVED_COLUMN')],
    ["FROM t |> SELECT i |> WHERE s = 'a'", raises('UNRESOLVED_COLUMN')],
    ['FROM t |> SELECT i |> ORDER BY s', raises('UNRESOLVED_COLUMN')],
    ['FROM t |> EXTEND 1 z |> SELECT t.i', [[1], [2], [null]]],
    ['FROM t |> SELECT DISTINCT b |> UNION ALL SELECT true |> INTERSECT SELECT true', [[true]]],
    ['FROM t |> JOIN t u USING (i) |> SELECT u.s', [['a'], ['b']]],
    [
      'FROM t |> SELECT i, sum(i) OVER w WINDOW w AS (ORDER BY i)',
      [
        [null, null],
        [1, 1],
        [2, 3],
      ],
    ],
  ];
  queryCases(cases, { setup });
});
