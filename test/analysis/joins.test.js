import { describe } from 'vitest';
import { queryCases, raises } from '../sql-cases.js';
import { setup } from './tables.js';

describe('USING and NATURAL', () => {
  queryCases(
    [
      ['SELECT * FROM l NATURAL JOIN r WHERE k = 2', [[2, 30, 'a', null, 'b']]],
      [
        'SELECT k, l.k a, r.k b FROM l FULL JOIN r USING (k) WHERE k > 2',
        [
          [4, 4, null],
          [6, null, 6],
        ],
      ],
      ['SELECT k FROM l RIGHT JOIN r USING (k) WHERE l.k IS NULL', [[6], [null]]],
      ['SELECT r.* FROM l LEFT JOIN r USING (k) WHERE k = 4', [[null, null, null]]],
      ['SELECT v FROM l ANTI JOIN r USING (k)', [[null], [50]]],
      ['SELECT r.k FROM l SEMI JOIN r USING (k)', raises('UNRESOLVED_COLUMN')],
      ['SELECT * FROM l JOIN r USING (v)', raises('UNRESOLVED_USING_COLUMN_FOR_JOIN')],
      ['SELECT * FROM l JOIN r ON 1', raises('JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE')],
    ],
    { setup },
  );
});

describe('set operations', () => {
  queryCases(
    [
      ['SELECT k FROM l INTERSECT SELECT k FROM r', [[1], [2], [null]]],
      ['SELECT k FROM l INTERSECT ALL SELECT k FROM r', [[1], [1], [2], [null]]],
      ['SELECT k FROM l EXCEPT SELECT k FROM r', [[4]]],
      ['SELECT k FROM l EXCEPT ALL SELECT k FROM keys', [[1]]],
      ['SELECT 1 UNION SELECT 1.0 UNION ALL SELECT 1L', [['1.0'], ['1.0']]],
      ['SELECT 1 UNION SELECT 1, 2', raises('NUM_COLUMNS_MISMATCH')],
      ['SELECT 1 UNION SELECT true', raises('INCOMPATIBLE_COLUMN_TYPE')],
      ['SELECT map(1, 2) UNION SELECT map(1, 2)', raises('UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE')],
    ],
    { setup },
  );
});

describe('without ANSI mode', () => {
  queryCases(
    [
      ["SELECT 1 UNION ALL SELECT 1.5 UNION ALL SELECT 'a'", [['1.0'], ['1.5'], ['a']]],
      ["SELECT true = 1, 1 IN ('01'), '01' = 1", [[true, false, true]]],
      ["SELECT array(1) = array('1')", raises('DATATYPE_MISMATCH')],
    ],
    { config: { 'spark.sql.ansi.enabled': 'false' } },
  );
});
