import { describe, expect, test } from 'vitest';
import { queryCases, raises, testSession } from '../sql-cases.js';
import { setup } from './tables.js';

describe('names', () => {
  queryCases(
    [
      ['SELECT K, L.v FROM l WHERE s = "b"', [[1, 20]]],
      ['SELECT st.a, n.st.B, ar.p, ar[1].q FROM n WHERE id = 1', [[1, 'x', [1, 2], 'v']]],
      ["SELECT t.k FROM (SELECT named_struct('k', 5) t, 1 k) t", [[1]]],
      [
        'SELECT transform(xs, id -> transform(xs, x -> id * 10 + x + n.id)) FROM n WHERE id = 1',
        [
          [
            [
              [12, 13],
              [22, 23],
            ],
          ],
        ],
      ],
      ['SELECT k FROM (SELECT k, k FROM l) WHERE k = 2', [[2]]],
      ['SELECT st.a, a + 1 FROM n WHERE id = 1', [[1, 2]]],
      ['SELECT x FROM (SELECT st.a, 5 AS a, a + 1 AS x FROM n) LIMIT 1', [[6]]],
      ["SELECT 'a', a || 'b'", [['a', 'ab']]],
      [
        'SELECT 0 AS v, 0 AS V, s FROM l WHERE k = 1 ORDER BY v DESC',
        [
          [0, 0, 'b'],
          [0, 0, 'a'],
        ],
      ],
      ['SELECT id AS xs FROM n WHERE id = 1 GROUP BY id, xs ORDER BY xs[0]', [[1]]],
      ['SELECT (SELECT sum(sum(v))) FROM l', raises('NESTED_AGGREGATE_FUNCTION')],
      ['SELECT st AS xs FROM n WHERE id = 1 ORDER BY xs[0]', [[{ a: 1, b: 'x' }]]],
      ['SELECT 1 AS a, 2 AS a ORDER BY a', raises('AMBIGUOUS_REFERENCE')],
      ['SELECT k FROM l, r', raises('AMBIGUOUS_REFERENCE')],
      ['SELECT x FROM (SELECT k x, k x FROM l)', raises('AMBIGUOUS_REFERENCE')],
      ['SELECT l.k FROM l AS other', raises('UNRESOLVED_COLUMN')],
      ['SELECT * FROM (SELECT k FROM l) WHERE v > 1', raises('UNRESOLVED_COLUMN')],
      ['SELECT st.z FROM n', raises('FIELD_NOT_FOUND')],
      ['SELECT k.a FROM l', raises('INVALID_EXTRACT_BASE_FIELD_TYPE')],
      ["SELECT IDENTIFIER('l.' || 'v') FROM IDENTIFIER('l') WHERE k = 2", [[30]]],
      ["SELECT IDENTIFIER('k FROM l --')", raises('PARSE_SYNTAX_ERROR')],
      ['SELECT :missing', raises('UNBOUND_SQL_PARAMETER')],
    ],
    { setup },
  );
});

describe('stars and aliases', () => {
  queryCases(
    [
      [
        'SELECT st.* FROM n',
        [
          [1, 'x'],
          [null, null],
        ],
      ],
      ['SELECT * EXCEPT (st.b, ar, xs) FROM n WHERE id = 1', [[1, { a: 1 }]]],
      ['SELECT * EXCEPT (k, k) FROM l', raises('EXCEPT_OVERLAPPING_COLUMNS')],
      ['SELECT z.* FROM l', raises('CANNOT_RESOLVE_STAR_EXPAND')],
      ['SELECT count(*), count(DISTINCT *) FROM l', [[5, 3]]],
      ['SELECT k + 1 AS a, a * 2 AS b, a + b FROM l WHERE k = 2', [[3, 6, 9]]],
      ['SELECT v AS k, k + 1 FROM l WHERE k = 2', [[30, 3]]],
      ['SELECT bool_and(same) FROM (SELECT rand() AS a, a = a AS same FROM l)', [[true]]],
      ['SELECT 1 a, 2 a, a', raises('AMBIGUOUS_LATERAL_COLUMN_ALIAS')],
      ['SELECT k a, sum(a) FROM l GROUP BY k', raises('UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_AGGREGATE_FUNC')],
      ['SELECT * FROM l t(a, b)', raises('ASSIGNMENT_ARITY_MISMATCH')],
    ],
    { setup },
  );
});

describe('tables', () => {
  queryCases(
    [
      ['WITH l AS (SELECT k FROM l WHERE k > 2) SELECT * FROM l', [[4]]],
      ['WITH a AS (SELECT 1 x), b AS (WITH a AS (SELECT 2 y) SELECT * FROM a) SELECT * FROM a, b', [[1, 2]]],
      [
        'WITH a AS (SELECT k FROM keys) SELECT p.k, q.k j FROM a p JOIN a q ON p.k * 2 = q.k',
        [
          [1, 2],
          [2, 4],
        ],
      ],
      ['WITH unused AS (SELECT * FROM absent) SELECT 1', raises('TABLE_OR_VIEW_NOT_FOUND')],
      ['SELECT * FROM VALUES (1), (2.5), (NULL)', [['1.0'], ['2.5'], [null]]],
      ["SELECT * FROM VALUES (1), ('1')", raises('INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE')],
      ['SELECT * FROM range(5, 0, -2)', [[5], [3], [1]]],
      ['SELECT count(*) FROM l TABLESAMPLE (2 ROWS)', [[2]]],
      [
        'SELECT count(*) BETWEEN 200 AND 400 FROM (SELECT * FROM range(1000)) TABLESAMPLE (30 PERCENT) REPEATABLE (1)',
        [[true]],
      ],
      ['FROM l |> EXTEND k + 1 AS z |> SET v = v * 2 |> DROP s |> WHERE l.k = 2', [[2, 60, 3]]],
      ['FROM l |> JOIN r USING (k) |> AGGREGATE sum(v) AS total GROUP BY k |> ORDER BY total |> LIMIT 1', [[2, 30]]],
      ['FROM l |> SELECT k |> WHERE v > 1', raises('UNRESOLVED_COLUMN')],
      ['FROM l |> SET z = 1', raises('UNRESOLVED_COLUMN')],
    ],
    { setup },
  );
});

describe('what a user reads', () => {
  const session = testSession();
  for (const statement of setup) session.sql(statement);

  test.each([
    ['K', 'K'],
    ['l.k + 1', '(k + 1)'],
    ['count(*)', 'count(1)'],
    ['sum(DISTINCT v) FILTER (WHERE k <> 1)', 'sum(DISTINCT v) FILTER (WHERE (NOT (k = 1)))'],
    ['CAST(k AS STRING)', 'k'],
    ['CAST(k + 1.50 AS BIGINT)', 'CAST((k + 1.50) AS BIGINT)'],
    ["CASE WHEN k IS NULL THEN 'x' END", 'CASE WHEN (k IS NULL) THEN x END'],
    ["k || 'b' || 'c'", 'concat(concat(k, b), c)'],
    ["concat(k, 'b', 'c')", 'concat(k, b, c)'],
    ['k << 2', '(k << 2)'],
    ["trim(BOTH 'x' FROM 'xa')", 'TRIM(BOTH x FROM xa)'],
    ["position('a' IN 'ba')", 'locate(a, ba, 1)'],
    ["TIMESTAMP '2020-1-1'", "TIMESTAMP '2020-01-01 00:00:00'"],
    ["1 + DATE '2020-01-01' - k", "date_sub(date_add(DATE '2020-01-01', 1), k)"],
    ["DATE '2020-01-01' - INTERVAL 1 MONTH", "DATE '2020-01-01' - INTERVAL '1' MONTH"],
    ["from_json('{}', 'a int')", 'from_json({})'],
    ['array_agg(k)', 'collect_list(k)'],
    ['first(k, true)', 'first(k)'],
    ['make_ym_interval(k)', 'make_ym_interval(k, 0)'],
    ['percentile_cont(0.5) WITHIN GROUP (ORDER BY k)', 'percentile_cont(0.5) WITHIN GROUP (ORDER BY k)'],
    ['round(sqrt(k))', 'round(SQRT(k), 0)'],
    ['sum(k) OVER ()', 'sum(k) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)'],
    [
      'exists(array(k), x -> x > 0)',
      'exists(array(k), lambdafunction((namedlambdavariable() > 0), namedlambdavariable()))',
    ],
  ])('%s is named %s', async (item, name) => {
    const [row] = await session.sql(`SELECT ${item} FROM l`).collect();
    expect(Object.keys(row)).toEqual([name]);
  });

  test.each([
    ['SELECT qunatity FROM (SELECT 1 price, 2 quantity)', 'Did you mean one of `quantity`, `price`? (line 1, column 8'],
    ['SELECT froall(xs, x -> true) FROM n', 'Did you mean one of `forall`'],
    ['SELECT * FROM kyes', 'Did you mean one of `keys`'],
  ])('%s suggests a near name', (sql, advice) => expect(session.sql(sql).collect()).rejects.toThrow(advice));
});
