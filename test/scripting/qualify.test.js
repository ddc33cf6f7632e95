import { describe, expect, test } from 'vitest';
import { setup } from '../analysis/tables.js';
import { queryCases, raises, testSession } from '../sql-cases.js';
import { QUALIFY_CASES } from './qualify-cases.js';

describe('QUALIFY', () => {
  queryCases(
    [
      ...QUALIFY_CASES,
      ['SELECT k FROM l QUALIFY k = 1', raises('QUALIFY_REQUIRES_WINDOW_FUNCTION')],
      [
        'SELECT k FROM l GROUP BY k QUALIFY rank() OVER (ORDER BY k) < count(*)',
        raises('QUALIFY_AGGREGATE_NOT_ALLOWED'),
      ],
      ['SELECT k FROM l QUALIFY rank() OVER (ORDER BY sum(v)) = 1', raises('QUALIFY_AGGREGATE_NOT_ALLOWED')],
      ['SELECT k FROM l GROUP BY k QUALIFY rank() OVER (ORDER BY v) = 1', raises('UNRESOLVED_COLUMN')],
      ['SELECT k FROM l QUALIFY rank() OVER (ORDER BY k)', raises('DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN')],
    ],
    { setup },
  );
});

describe('`qualify` as a name', () => {
  queryCases(
    [
      ['SELECT 1 qualify', [[1]]],
      ['SELECT qualify + 1 qualify, 2 FROM (SELECT 1 qualify) qualify', [[2, 2]]],
      ['SELECT k qualify FROM keys qualify WHERE qualify.k = 1 ORDER BY qualify', [[1]]],
      ['SELECT a FROM keys qualify(a) WHERE a = 1', [[1]]],
      ['SELECT b FROM VALUES (1, 2) qualify (a, `b`)', [[2]]],
      ['SELECT count(*) FROM keys qualify LEFT JOIN r ON qualify.k = r.k, keys qualify', [[20]]],
      ['SELECT qualify FROM n LATERAL VIEW explode(xs) e qualify', [[1], [2]]],
      ['FROM keys qualify |> WHERE qualify.k = 2', [[2]]],
      ['SELECT qualify.k FROM keys qualify QUALIFY rank() OVER (ORDER BY k DESC) = 1', [[4]]],
      ['SELECT rank() OVER (ORDER BY k DESC) qualify FROM keys QUALIFY qualify = 2', [[2]]],
    ],
    { setup },
  );
});

const session = testSession({ partitions: 2 });

test.each([
  'SELECT id FROM range(99) QUALIFY row_number() OVER (PARTITION BY id % 5 ORDER BY id) <= 3',
  'SELECT id + 1, row_number() OVER (PARTITION BY id % 5 ORDER BY id) AS n FROM range(99) QUALIFY n <= 3',
  'SELECT rank() OVER w FROM range(99) WINDOW w AS (PARTITION BY id % 5 ORDER BY id) QUALIFY rank() OVER w < 4',
])('only the first rows of each partition are shuffled: %s', async (sql) => {
  expect(await session.sql(sql).explain()).toMatch(/GroupTop 3/);
});
