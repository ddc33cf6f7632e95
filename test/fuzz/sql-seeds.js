// What SQL inputs are made of: a table with a column of each type, edge values, and queries that cover the grammar.

/** By type: the column of `t` that has it, then literals. The first two literals and NULL are the column's rows. */
export const VALUES = {
  boolean: ['b', 'true', 'false'],
  tinyint: ['y', '1Y', '-128Y', '127Y'],
  smallint: ['h', '2S', '32767S'],
  int: ['i', '2', '-1', '0', '1', '3', '38', '64', '-40', '400', '2147483647', '-2147483648'],
  bigint: ['l', '3L', '9007199254740993L', '0L', '9223372036854775807L', '-9223372036854775808L'],
  float: ['f', '1.5F', "float('NaN')", '-0.0F', '3.4E38F'],
  double: ['d', '0.5D', '-1E308', '0D', '1D', '4.9E-324', "double('NaN')", "double('-Infinity')"],
  decimal: ['n', '1.25', '-99999.99', '0.0', '0.5', `${'9'.repeat(38)}BD`, `0.${'0'.repeat(36)}1`],
  string: [
    's',
    ...['a,b é😀', '12', '', ' ', '-1.5e3', '2024-02-29 01:02:03', '{"a":[1,{"b":null}]}', '$.a[*].b', '(a)|b*', '%_']
      .concat('yyyy-MM-dd', 'UTC', 'America/New_York', 'utf-16', 'month', '9,999.99', 'a int', '1 day', 'constructor')
      .map((text) => `'${text}'`),
  ],
  binary: ['bin', "x'00FF80'", "x''", "x'61'"],
  date: ['day', "date'2024-02-29'", "date'0001-01-01'", "date'+5881580-07-11'", "date'-5877641-06-23'"],
  timestamp: [
    'ts',
    "timestamp'2024-03-10 02:30:00.123456'",
    "timestamp'0001-01-01'",
    'timestamp_micros(9223372036854775807)',
  ],
  timestamp_ntz: ['ntz', "timestamp_ntz'1969-12-31 23:59:59.9'", "timestamp_ntz'9999-12-31 23:59:59'"],
  yearMonthInterval: ['ym', "INTERVAL '1-2' YEAR TO MONTH", "INTERVAL '0' MONTH", "INTERVAL '-2147483648' MONTH"],
  dayTimeInterval: ['dt', "INTERVAL '1 02:03:04.5' DAY TO SECOND", "INTERVAL '0' SECOND", "INTERVAL '-106751991' DAY"],
  interval: ['ci', 'make_interval(1, 2, 3, 4)', 'make_interval(0)'],
  array: [
    'xs',
    'array(3, NULL, 1, 3)',
    'array()',
    'array(NULL)',
    'ss',
    'xss',
    'rs',
    'array(d, 1)',
    'array(l)',
    'array(n)',
    'array(m)',
    'array(bin)',
    'array(ts)',
    'array(b)',
  ],
  strings: ['ss', "array('b', '', NULL)", "array('é')"],
  arrays: ['xss', 'array(array(1L, NULL), NULL, array())', 'array()'],
  structs: ['rs', "array(named_struct('a', 1, 'b', 'x'), NULL)", 'array()'],
  map: ['m', "map('a', 1, 'b', NULL)", 'map()', 'map(1.5, xs)', 'map(array(1), r)', "map('mode', 'FAILFAST')"],
  struct: [
    'r',
    "named_struct('a', 1, 'b', array('x'))",
    "named_struct('a', NULL, 'b', NULL)",
    'struct()',
    'struct(l, m)',
    'struct(NULL)',
  ],
  void: ['z', 'NULL', 'NULL'],
};

const columns = Object.values(VALUES);
const row = (cell) => `(${columns.map(cell).join(', ')})`;

export const VIEWS = [
  `CREATE TEMPORARY VIEW t AS SELECT * FROM VALUES ${row((v) => v[1])}, ${row((v) => v[2])}, ${row(() => 'NULL')}
   AS t${row((v) => v[0])}`,
  "CREATE TEMPORARY VIEW u AS SELECT * FROM VALUES (2, 'a', 1.5), (2, 'b', NULL), (NULL, NULL, 3.0) AS u(k, v, w)",
];

export const TYPES =
  `boolean; tinyint; smallint; int; bigint; float; double; decimal(38, 0); decimal(38, 38); decimal(5, 2);
  string; varchar(2); char(3); binary; date; timestamp; timestamp_ntz; void; interval; interval year; interval day to minute;
  interval second; array<string>; array<array<double>>; map<string, bigint>; struct<a: string, b: array<int>>; struct<>`.split(
    /;\s*/,
  );

/** Places for any expression, which stands for `#`. */
export const FRAMES = [
  ...Array(8).fill('SELECT # FROM t'),
  'SELECT string(#), to_json(struct(#)) FROM t',
  'SELECT transform(xs, x -> #) FROM t',
  'SELECT i FROM t WHERE # IS NOT NULL ORDER BY #',
  'SELECT # AS g, count(*) FROM t GROUP BY ALL',
  'SELECT DISTINCT # FROM t GROUP BY ROLLUP(i)',
  'SELECT min(#), first(#), collect_list(#) FROM t',
  'SELECT k FROM t FULL JOIN u ON # <=> #',
  'SELECT (SELECT # FROM u LIMIT 1) FROM t',
  'SELECT # FROM t WHERE false',
];

/** Places for a call of an aggregate or window function. */
export const GROUP_FRAMES = [
  'SELECT # FROM t',
  'SELECT # FROM t WHERE false',
  'SELECT #, count(DISTINCT s), count(DISTINCT i) FROM t GROUP BY ROLLUP(b)',
  'SELECT # FILTER (WHERE i > 0) FROM t, u GROUP BY k',
  'SELECT # OVER (PARTITION BY b ORDER BY i) FROM t',
  'SELECT # OVER (ORDER BY s) FROM t',
  'SELECT # OVER (ORDER BY i ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING) FROM t',
];

export const QUERIES = `
SELECT DISTINCT i + 1 AS a, a * l, -n, s || 'x', xs[0], m['a'], r.a, rs.b FROM t WHERE b OR i BETWEEN 1 AND 3 ORDER BY 1 DESC NULLS LAST LIMIT 2 OFFSET 1
SELECT * EXCEPT (m, ci), r.* FROM t WHERE s LIKE ANY ('a%', '_2') AND (i, l) NOT IN ((1, 2), (2, 3))
SELECT CASE i WHEN 2 THEN s WHEN 3 THEN 'x' END, CASE WHEN b THEN xs ELSE array(l) END, i IS DISTINCT FROM l FROM t
SELECT CAST(s AS int), TRY_CAST(d AS decimal(5, 2)), xs::array<string>, i DIV y, n % f, day + ym, ts - ntz, dt * d FROM t
SELECT b, sum(i) FILTER (WHERE l > 0), count(DISTINCT s, i), avg(DISTINCT n) FROM t GROUP BY b HAVING max(d) > 0 ORDER BY min(l)
SELECT i, s, grouping(i), grouping_id(), max(xs) FROM t GROUP BY GROUPING SETS ((i, s), (i), ()) HAVING grouping(s) = 0 ORDER BY ALL
SELECT k, v, sum(w), count(DISTINCT w) FROM u GROUP BY CUBE (k, v) ORDER BY grouping(k), 3
SELECT listagg(DISTINCT v, '-') WITHIN GROUP (ORDER BY v), percentile_cont(0.5) WITHIN GROUP (ORDER BY w DESC), mode(k) FROM u
SELECT rank() OVER w, lag(s, 1, 'x') IGNORE NULLS OVER w, nth_value(xs, 2) OVER w FROM t WINDOW w AS (PARTITION BY b ORDER BY i)
SELECT sum(n) OVER (ORDER BY i RANGE BETWEEN 1 PRECEDING AND CURRENT ROW), max(s) OVER (ORDER BY ts RANGE INTERVAL 1 DAY PRECEDING) FROM t
SELECT k, sum(sum(w)) OVER (ORDER BY k ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING), ntile(2) OVER (ORDER BY max(v)) FROM u GROUP BY k
SELECT i, v FROM t LEFT JOIN u ON i = k AND w > n RIGHT JOIN range(3) g ON g.id < l
SELECT * FROM u a FULL JOIN u b USING (k) NATURAL JOIN (SELECT i AS k, xs FROM t) c
SELECT s FROM t LEFT SEMI JOIN u ON i <=> k LEFT ANTI JOIN u o ON o.v = s CROSS JOIN range(1, 5, 2)
SELECT i, (SELECT max(w) FROM u WHERE k = i), EXISTS (SELECT 1 FROM u WHERE v > s), l NOT IN (SELECT k FROM u WHERE w < d) FROM t
SELECT k FROM u GROUP BY k HAVING count(*) > (SELECT count(*) FROM t WHERE i = k) OR (k, 'a') IN (SELECT i, s FROM t) ORDER BY (SELECT 1)
SELECT i, c FROM t, LATERAL (SELECT count(*) + 1 AS c FROM u WHERE k = i GROUP BY v ORDER BY 1 LIMIT 1)
SELECT i, q.* FROM t LEFT JOIN LATERAL (SELECT k FROM u WHERE k > i UNION SELECT l) q ON true, LATERAL explode(xs) e
SELECT p, e, key FROM t LATERAL VIEW OUTER posexplode(xs) a AS p, e LATERAL VIEW explode(m) c WHERE e > 1
SELECT inline_outer(rs), stack(2, i, s, 1) AS (p, q), explode(xss) FROM t
SELECT explode(collect_list(k)) AS e, count(*) FROM u GROUP BY v ORDER BY e
SELECT i, s FROM t UNION SELECT k, v FROM u EXCEPT ALL (SELECT 1, 'a' INTERSECT VALUES (1, 'a')) ORDER BY i
WITH a(p) AS (SELECT i FROM t), c AS (SELECT * FROM a UNION ALL TABLE a) SELECT * FROM c JOIN a USING (p)
WITH RECURSIVE a(p, q) AS (SELECT 1, array(1) UNION ALL SELECT p + 1, array_append(q, p) FROM a WHERE p < 3) SELECT * FROM a LIMIT 5
SELECT * FROM u PIVOT (sum(w) AS total, count(*) FOR v IN ('a' AS first, 'b'))
SELECT * FROM (SELECT i, l, y, s FROM t) UNPIVOT INCLUDE NULLS (amount FOR name IN (i, l AS big, y))
FROM t |> WHERE i > 0 |> EXTEND i + 1 AS j |> SET s = 'x' |> DROP m |> AS a |> JOIN u ON k = j |> AGGREGATE sum(j) AS c GROUP BY s |> ORDER BY c |> LIMIT 1
SELECT forall(xs, x -> x > i), exists(transform(xs, (x, p) -> x * p + l), x -> x % 2 = 0), filter(xss, a -> exists(a, x -> x IN (1, 2))) FROM t
SELECT aggregate(xs, 0L, (a, x) -> a + x, a -> a / 2), zip_with(xs, ss, (x, w) -> struct(x, w)), array_sort(rs, (p, q) -> p.a - q.a) FROM t
SELECT map_filter(m, (k, v) -> v > i), transform_keys(m, (k, v) -> k || s), map_zip_with(m, m, (k, p, q) -> p + q) FROM t
SELECT extract(year FROM day), substring(s FROM 1 FOR 2), trim(BOTH 'a' FROM s), position('a' IN s), overlay(s PLACING 'x' FROM 2), timestampadd(hour, i, ts) FROM t
SELECT window(ts, '1 hour', '30 minutes').start, count(*) FROM t GROUP BY window(ts, '1 hour', '30 minutes')
SELECT /*+ REPARTITION(2) */ k FROM u TABLESAMPLE (50 PERCENT) REPEATABLE (1) DISTRIBUTE BY k SORT BY v
SELECT IDENTIFIER('i'), mask(str => s, upperChar => 'x'), \`t\`.\`s\` FROM IDENTIFIER('t') CLUSTER BY s
SELECT * FROM VALUES (1, array(1.5), NULL), (2L, array(), 'a') AS a(p, q, o), json_tuple('{"a":1}', 'a')
CREATE OR REPLACE TEMPORARY VIEW a (p COMMENT 'x', q) AS SELECT 1, 'a'
SET \`spark.sql.session.timeZone\` = Asia/Tokyo
SET TIME ZONE INTERVAL '1' HOUR
DROP VIEW IF EXISTS a
SELECT k, v FROM u QUALIFY row_number() OVER (PARTITION BY k ORDER BY v DESC) <= 1
DECLARE OR REPLACE VARIABLE x, y ARRAY<INT> DEFAULT array(1)
SET VAR (x, y) = (SELECT DEFAULT, array(k) FROM u LIMIT 1)
EXECUTE IMMEDIATE 'SELECT IDENTIFIER(:c) + :n FROM u' USING 'k' AS c, 1 n
CREATE OR REPLACE TEMP FUNCTION f(a INT, b STRING DEFAULT 'x') RETURNS STRING RETURN (SELECT max(k) FROM u WHERE k < a) || b
CREATE OR REPLACE TEMP FUNCTION g(a INT) RETURNS TABLE (n BIGINT) RETURN SELECT count(*) FROM u WHERE k = g.a
DESCRIBE QUERY SELECT 1 AS a
EXPLAIN SELECT max(id) FROM range(3)`
  .trim()
  .split('\n');
