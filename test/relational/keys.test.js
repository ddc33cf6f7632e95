// Keys at the edges of what is packed whole, and more of them than a 32-bit hash tells apart.
import { queryCases } from '../sql-cases.js';

const groups = (keys, from, expected) => [`SELECT count(*) FROM (SELECT DISTINCT ${keys} FROM ${from})`, [[expected]]];
const many = (count, key) => Array.from({ length: count }, (_, i) => key(i)).join(', ');

queryCases([
  groups("repeat('a', id % 40)", 'range(4000)', 40),
  groups("concat(repeat('a', id % 40), id % 7)", 'range(4000)', 280),
  groups('binary(repeat(char(0), id % 20))', 'range(100)', 20),
  groups("if(id % 3 = 0, NULL, ''), if(id % 5 = 0, NULL, 0), if(id % 2 = 0, NULL, 0D)", 'range(300)', 8),
  groups('tinyint(id % 3 - 1), id % 2 = 0, float(id % 5), decimal(id % 7)', 'range(1000)', 210),
  groups("x, 'k'", "VALUES 0F, -0F, float('NaN'), -float('NaN'), float('inf'), NULL AS t(x)", 4),
  groups("concat(repeat('x', 1100000), id % 3)", 'range(6)', 3),
  groups(`${many(20, (i) => `id % 2 + ${i}`)}, nullif(id % 3, 0)`, 'range(60)', 6),
  groups('array(string(id % 300000))', 'range(600000)', 300_000),
  groups("lpad(id % 100000, 10 + id % 2 * 10, '0')", 'range(300000)', 100_000),
  [
    `SELECT count(*), count_if(a.id = b.id) FROM range(400000) a JOIN range(300000) b
      ON array(string(a.id)) = array(string(b.id))`,
    [[300_000, 300_000]],
  ],
  [
    `SELECT count(*) FROM range(20000) a JOIN range(1000) b
      ON rpad(a.id % 2000, 15 + int(a.id) % 2, ' ') = rpad(b.id, 15, ' ')`,
    [[5000]],
  ],
  [
    `SELECT count_if(every), count_if(any) FROM (SELECT bool_and(id <> 70001) AS every, bool_or(id = 90003) AS any
      FROM range(100000) GROUP BY id % 10)`,
    [[9, 1]],
  ],
  [
    `SELECT count(*), sum(n), count(s), count(DISTINCT t), max(n) FROM (
      SELECT s, u, t, id % 2, count(*) AS n FROM range(120000)
      JOIN (SELECT id AS a, repeat('s', nullif(id % 40, 0)) AS s, id % 2 AS u FROM range(3000)) ON a = id % 3000
      JOIN (SELECT id AS b, string(id % 5) AS t FROM range(2000)) ON b = id div 60 GROUP BY 1, 2, 3, 4)
    WHERE n > 0`,
    [[200, 120_000, 195, 5, 600]],
  ],
  groups('id % 7 - 3, nullif(id % 5, 2), id div 20000 + 4294967295', 'range(60000)', 105),
  groups('id % 3, if(id < 30000, id % 2, id * 1000)', 'range(60000)', 30_006),
  groups('if(id < 30000, NULL, 2147483647 - id % 9)', 'range(60000)', 10),
  groups('if(id < 20000, 60000 - id, (id - 20000) * 50000)', 'range(60000)', 59_999),
  groups(
    's, n, id % 2',
    "range(60000) JOIN VALUES (0, 'a', 1), (1, NULL, 1), (2, 'a', 1) AS t(k, s, n) ON id % 3 = k",
    4,
  ),
  [
    `SELECT count(*), sum(b.id) FROM (SELECT explode(array(-9223372036854775808, 9223372036854775807, NULL, 5)) AS x
      FROM range(100)) JOIN range(3) b ON x = 9223372036854775807 - b.id * 40`,
    [[100, 0]],
  ],
  groups(
    'id * 99991, if(id < 50000, id % 2, nullif(id % 2, 1))',
    '(SELECT * FROM range(60000) UNION ALL SELECT * FROM range(60000))',
    60_000,
  ),
  [
    `SELECT count(*) FROM range(9000) a JOIN range(5000) b ON a.id <=> b.id AND nullif(a.id % 2, 0) <=> b.id % 2`,
    [[2500]],
  ],
  groups('if(id = 50000, 4294967296 + 5, id % 10)', 'range(60000)', 11),
]);

/** The first rows of a top N, whose cutoff is in force for most batches, are those of the whole sort. */
const top = (order) => {
  const rows = (limit) =>
    `SELECT array_agg(id) FROM (SELECT id FROM (SELECT id FROM t ORDER BY ${order} LIMIT ${limit}) LIMIT 50)`;
  return [`SELECT (${rows(50)}) = (${rows(1_000_000)})`, [[true]]];
};

queryCases(
  ['x', 'long', 'text', 'wide', 'list', 'n % 3 = 0'].flatMap((key) =>
    ['', 'DESC', 'NULLS LAST', 'DESC NULLS FIRST'].map((way) => top(`${key} ${way}, id DESC`)),
  ),
  {
    setup: [
      `CREATE TEMP VIEW t AS SELECT id, n, if(n = 7, double('NaN'), n - 500) AS x, 4611686018427387904 + n AS long,
        concat(char(n % 3), n) AS text, CAST(n AS decimal(30, 2)) AS wide, if(n > 0, array(n % 9, n), NULL) AS list
        FROM (SELECT id, nullif(id * 7919 % 1009, 0) AS n FROM range(60000))`,
    ],
  },
);
