import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';

describe('WITH RECURSIVE', () => {
  const setup = ['CREATE TEMP VIEW t1 AS SELECT * FROM VALUES (0,1),(1,2) t(c1,c2)'];
  const cases = [
    [
      'WITH RECURSIVE t(n) AS (VALUES 1 UNION ALL SELECT n + 1 FROM t WHERE n < 5) SELECT * FROM t',
      [[1], [2], [3], [4], [5]],
    ],
    [
      'WITH RECURSIVE t(n) AS (VALUES 1 UNION SELECT n + 1 FROM t WHERE n < 5) SELECT * FROM t',
      raises('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE'),
    ],
    [
      'WITH RECURSIVE t(n) AS (VALUES 1 UNION ALL SELECT n + 1 FROM t) SELECT * FROM t',
      raises('RECURSION_LEVEL_LIMIT_EXCEEDED'),
    ],
    [
      'WITH RECURSIVE t(n) AS (VALUES 1 UNION ALL SELECT n + 1 FROM t) SELECT * FROM t LIMIT 5',
      [[1], [2], [3], [4], [5]],
    ],
    [
      'WITH RECURSIVE t(n) AS (VALUES 1 UNION ALL SELECT n + 1 FROM t) SELECT n * 2 FROM t LIMIT 3 OFFSET 2',
      [[6], [8], [10]],
    ],
    [
      'WITH RECURSIVE t(n) AS (VALUES 1 UNION ALL SELECT n + 1 FROM t) SELECT * FROM t WHERE n > 2 LIMIT 5',
      raises('RECURSION_LEVEL_LIMIT_EXCEEDED'),
    ],
    [
      'WITH RECURSIVE t(n) AS (VALUES 1 UNION ALL SELECT n + 1 FROM t LIMIT 4) SELECT * FROM t',
      raises('INVALID_RECURSIVE_CTE'),
    ],
    ['WITH t(n) MAX RECURSION LEVEL 6 AS (VALUES 1) SELECT * FROM t', raises('_LEGACY_ERROR_TEMP_0035')],
    ['WITH RECURSIVE t(n) AS (SELECT n FROM t) SELECT * FROM t', raises('INVALID_RECURSIVE_CTE')],
    ['WITH RECURSIVE t(n) AS (SELECT n FROM t UNION ALL SELECT 1) SELECT * FROM t', raises('INVALID_RECURSIVE_CTE')],
    ['WITH RECURSIVE t(n) AS (SELECT 1 INTERSECT SELECT n FROM t) SELECT * FROM t', raises('INVALID_RECURSIVE_CTE')],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT a.n + 1 FROM t a, t b WHERE a.n < 3) SELECT * FROM t',
      [[1], [2], [3]],
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT max(n) FROM t) SELECT * FROM t',
      raises('INVALID_RECURSIVE_REFERENCE.PLACE'),
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT DISTINCT n + 1 FROM t WHERE n < 3) SELECT * FROM t',
      [[1], [2], [3]],
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT c2 FROM t1 WHERE c1 IN (SELECT n FROM t)) SELECT * FROM t',
      [[1], [2]],
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1L FROM t WHERE n < 3) SELECT * FROM t',
      raises('CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE'),
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1L UNION ALL SELECT cast(n + 1 AS int) FROM t WHERE n < 3) SELECT * FROM t',
      [[1], [2], [3]],
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 0.5 FROM t WHERE n < 3) SELECT * FROM t',
      raises('CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE'),
    ],
    [
      'WITH RECURSIVE t(n, m) AS (SELECT 1, NULL UNION ALL SELECT n + 1, n FROM t WHERE n < 3) SELECT * FROM t',
      raises('CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE'),
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT 5 UNION ALL SELECT n + 1 FROM t WHERE n < 3) SELECT * FROM t',
      [[1], [5], [2], [3]],
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 3 UNION ALL SELECT 7) SELECT * FROM t',
      raises('INVALID_RECURSIVE_CTE'),
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 3 ORDER BY 1) SELECT * FROM t',
      raises('INVALID_RECURSIVE_CTE'),
    ],
    [
      'WITH RECURSIVE t(n) AS (SELECT 1 UNION ALL (SELECT n + 1 FROM t WHERE n < 4 EXCEPT SELECT 3)) SELECT * FROM t',
      [[1], [2]],
    ],
  ];
  queryCases(cases, { setup });
});
