// SQL leaves these results open. Whatever they are, they must not depend on the number of partitions.
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { schemaOf, tableOf } from './random-tables.js';

const sessions = [testSession(), ...[2, 5, 16].map((partitions) => testSession({ workers: 2, partitions }))];
const rows = tableOf('string', { rows: 20_000, keys: 5000, skew: 0, nulls: 0.2, seed: 1 });
for (const session of sessions) session.fromRows(rows, schemaOf('string')).createOrReplaceTempView('t');

const COUNTS = '(SELECT k, count(*) AS n FROM t GROUP BY k)';

const queries = [
  `SELECT * FROM ${COUNTS} ORDER BY n`,
  `SELECT upper(k) FROM ${COUNTS} ORDER BY n DESC LIMIT 40`,
  `SELECT * FROM ${COUNTS} LIMIT 10 OFFSET 5`,
  `SELECT n, first(k), collect_list(k), max_by(k, n) FROM ${COUNTS} GROUP BY n ORDER BY n`,
  `SELECT k, row_number() OVER (PARTITION BY n ORDER BY length(k)) FROM ${COUNTS} ORDER BY k`,
  `SELECT k FROM (SELECT * FROM ${COUNTS} UNION ALL SELECT s, v FROM t) ORDER BY n LIMIT 9000`,
  'SELECT id, rank() OVER (PARTITION BY k ORDER BY v) AS place FROM t ORDER BY place',
  'SELECT DISTINCT s, v FROM t LIMIT 20',
  'SELECT a.id, b.id AS other FROM t a JOIN t b ON a.k = b.k ORDER BY a.v LIMIT 500',
  'SELECT a.id, b.id AS other FROM t a LEFT JOIN t b ON a.k = b.k AND a.v < b.v LIMIT 15000',
  'SELECT a.id, b.id AS other FROM t a FULL JOIN t b ON a.id = b.o ORDER BY a.s',
  'SELECT id FROM t WHERE k IN (SELECT k FROM t WHERE v > 90) ORDER BY s',
  'SELECT id, name, x FROM t UNPIVOT (x FOR name IN (o, v))',
];

test.each(
  queries.flatMap((sql) =>
    /JOIN| IN \(S/.test(sql)
      ? [
          [sql, '10mb'],
          [sql, -1],
        ]
      : [[sql, '10mb']],
  ),
)('%s, broadcasting up to %s', async (sql, threshold) => {
  const results = [];
  for (const session of sessions) {
    session.sql(`SET spark.sql.autoBroadcastJoinThreshold = ${threshold}`);
    results.push(JSON.stringify(await session.sql(sql).collect()));
  }
  expect(results.map((result) => results.indexOf(result))).toEqual([0, 0, 0, 0]);
});
