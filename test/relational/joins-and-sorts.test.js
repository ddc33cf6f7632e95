import { queryCases, raises } from '../sql-cases.js';

const setup = [
  "CREATE TEMP VIEW a AS SELECT * FROM VALUES (1, 'p'), (2, 'q'), (2, 'r'), (NULL, 's') AS t(k, x)",
  "CREATE TEMP VIEW b AS SELECT * FROM VALUES (2, 'q'), (3, 'u'), (NULL, 'v') AS t(k, y)",
  `CREATE TEMP VIEW doubles AS SELECT * FROM VALUES (1, double('NaN')), (2, 0D), (3, NULL), (4, -0D), (5, double('inf')),
    (6, -1D) AS t(id, x)`,
];

const column = (...values) => values.map((value) => [value]);
const pairs = (join, expected) => [
  `SELECT concat(nvl(x, '-'), nvl(y, '-')) FROM a ${join}`,
  column(...expected.split(' ')),
];
const sorts = (...values) => [
  `SELECT id FROM VALUES ${values.map((value, id) => `(${id}, ${value})`).reverse()} AS t(id, x) ORDER BY x`,
  column(...values.keys()),
];

const joins = [
  pairs('JOIN b ON a.k = b.k', 'qq rq'),
  pairs('JOIN b ON a.k <=> b.k', 'qq rq sv'),
  pairs('JOIN b ON a.k + 1 = b.k AND x < y', 'pq qu ru'),
  pairs('JOIN b ON a.k = b.k OR b.k IS NULL AND a.k = 1', 'pv qq rq'),
  pairs('LEFT JOIN b ON a.k = b.k AND x = y', 'p- qq r- s-'),
  pairs('RIGHT JOIN b ON a.k = b.k', 'qq rq -u -v'),
  pairs('FULL JOIN b ON a.k = b.k', 'p- qq rq s- -u -v'),
  pairs('FULL JOIN b ON a.k < b.k - 1', 'pu q- r- s- -q -v'),
  pairs('LEFT JOIN (SELECT * FROM b WHERE k > 9) b ON a.k = b.k', 'p- q- r- s-'),
  ['SELECT count(*) FROM a CROSS JOIN b', [[12]]],
  ['SELECT x FROM a SEMI JOIN b ON a.k <= b.k', column('p', 'q', 'r')],
  ['SELECT x FROM a ANTI JOIN b ON a.k = b.k', column('p', 's')],
  ['SELECT x FROM a WHERE k NOT IN (SELECT k FROM b)', []],
  ['SELECT x FROM a WHERE (k, x) NOT IN (SELECT k, y FROM b)', column('p', 'r', 's')],
  ['SELECT (SELECT x FROM a WHERE a.k = b.k - 2) FROM b', column(null, 'p', null)],
  ['SELECT (SELECT x FROM a WHERE a.k = b.k) FROM b', raises('SCALAR_SUBQUERY_TOO_MANY_ROWS')],
  ['SELECT (SELECT id FROM range(900) WHERE id % 800 = k) FROM b', raises('SCALAR_SUBQUERY_TOO_MANY_ROWS')],
  ['SELECT (SELECT id FROM range(900) WHERE id + 3 = k) FROM b', column(null, 0, null)],
  ['SELECT k FROM b WHERE k NOT IN (SELECT nullif(id, 2) FROM range(900))', []],
  ['SELECT k FROM b WHERE k NOT IN (SELECT nullif(id, 1) FROM range(3, 900))', column(2)],
  ['SELECT x FROM a ANTI JOIN range(2, 900) ON k = id', column('p', 's')],
  ['SELECT count(*) FROM doubles l JOIN doubles r ON l.x = r.x', [[7]]],
  ['SELECT count(*) FROM doubles l JOIN doubles r ON array(l.x) = array(r.x)', [[8]]],
  ['SELECT k FROM a INTERSECT SELECT k FROM b', column(2, null)],
  ['SELECT k FROM a EXCEPT ALL SELECT k FROM b', column(1, 2)],
];

queryCases(joins, { setup });
queryCases(joins, { setup, config: { 'spark.sql.autoBroadcastJoinThreshold': '-1' } });

queryCases(
  [
    ['SELECT id FROM doubles ORDER BY x', column(3, 6, 2, 4, 5, 1)],
    ['SELECT id FROM doubles ORDER BY x DESC', column(1, 5, 2, 4, 6, 3)],
    ['SELECT id FROM doubles ORDER BY x DESC NULLS FIRST LIMIT 2 OFFSET 1', column(1, 5)],
    ['SELECT id FROM range(300000) ORDER BY -id LIMIT 2 OFFSET 200000', column(99_999, 99_998)],
    [
      "SELECT id, (SELECT repeat('x', 300000 + int(max(id))) FROM range(1)) FROM range(30000) ORDER BY id LIMIT 1",
      [[0, 'x'.repeat(300_000)]],
    ],
    ['SELECT id FROM range(9000000000000) WHERE id % 2 = 1 LIMIT 2', column(1, 3)],
    [
      `SELECT count_if(n = place), count(*) FROM (SELECT n, row_number() OVER (ORDER BY 0) - 1 AS place
        FROM (SELECT /*+ COALESCE(2) */ * FROM (SELECT id * 7919 % 100003 AS n FROM range(100003) ORDER BY n)))`,
      [[100_003, 100_003]],
    ],
    sorts('NULL', '-9223372036854775807', '-1', '4294967295', '4294967296'),
    sorts('-1e30BD', '-0.01', '0', '0.01', '1e30BD'),
    sorts("float('-inf')", '-1.5F', '1e-40F', "float('NaN')"),
    sorts("''", "'Z'", "'a'", "'aa'", "'é'", "'～'", "'😀'"),
    sorts("X''", "X'00'", "X'0000'", "X'0001'", "X'01'", "X'FF'"),
    sorts('NULL', 'array()', 'array(NULL)', 'array(-1)', 'array(-1, NULL)', 'array(0)'),
    sorts("struct(int(NULL), 'b')", "struct(1, 'a')", "struct(1, 'ab')"),
  ],
  { setup },
);
