// Jobs whose rows, groups or readers would take far more memory than their limit allows, were nothing bounded.
import { rmSync, writeFileSync } from 'node:fs';
import { DATA_FOLDER } from './data-folder.js';

const wide = (rows, bytes) => `(SELECT id, rpad(string(id), ${bytes}, 'x') AS text FROM range(${rows}))`;

const gives = (sql, expected) => async (session) => {
  const [row] = await session.sql(sql).collect();
  return Object.values(row)[0] === expected;
};

async function withFile(name, use) {
  const path = `${DATA_FOLDER}/${process.pid}-${name}`;
  return use(path).finally(() => rmSync(path, { force: true }));
}

/** Each `run` says whether its answer was right. `options` are its session's. */
export const HOGS = {
  strings: {
    title: '10,000 computed strings of 100 KB, written to Arrow',
    run: (session) =>
      withFile('strings.arrow', async (path) => {
        await session.sql(`FROM ${wide(10_000, 100_000)}`).write.arrow(path);
        return gives(`SELECT sum(octet_length(text)) FROM '${path}'`, 1e9)(session);
      }),
  },
  'wide-join': {
    title: '20,000 rows of 50 KB through a shuffle and a join',
    options: { config: { 'spark.sql.autoBroadcastJoinThreshold': -1 } },
    run: gives(
      `SELECT count_if(a.text = b.text) FROM ${wide(20_000, 50_000)} a JOIN ${wide(20_000, 50_000)} b USING (id)`,
      20_000,
    ),
  },
  recursion: {
    title: 'A recursive CTE over 9,000 rows of 5 KB',
    run: gives(
      `WITH RECURSIVE t(level, text) AS (SELECT 1, text FROM ${wide(9000, 5000)}
        UNION ALL SELECT level + 1, text FROM t WHERE level < 90) SELECT sum(octet_length(text)) FROM t`,
      90 * 9000 * 5000,
    ),
  },
  'one-group': {
    title: '`collect_list` of one group of 500 MB',
    run: gives(`SELECT size(collect_list(text)) FROM ${wide(500_000, 1000)}`, 500_000),
  },
  iterators: {
    title: '40 `batches()` iterators dropped after one `next()`',
    async run(session) {
      const query = session.sql(`FROM ${wide(5_000_000, 200)}`);
      for (let i = 0; i < 40; i++) if ((await query.batches().next()).done) return false;
      return true;
    },
  },
  workers: {
    title: '32 workers, on a small aggregate',
    options: { workers: 32 },
    run: gives('SELECT sum(n) FROM (SELECT count(*) AS n FROM range(20000000) GROUP BY id % 100)', 20_000_000),
  },
  'sparse-keys': {
    title: 'A JSON file of 1 MB with 2,000 sparse keys',
    run: (session) =>
      withFile('sparse.jsonl', async (path) => {
        writeFileSync(path, Array.from({ length: 70_000 }, (_, i) => `{"key${i % 2000}":${i % 10}}\n`).join(''));
        let rows = 0;
        for await (const batch of session.read.json(path).batches()) rows += batch.numRows;
        return rows === 70_000;
      }),
  },
};
