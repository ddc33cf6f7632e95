// Delta tables against the `deltalake` package, in the Python that PARTWISE_PYTHON names: `npm run bench:delta [-- ROWS]`.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createSession } from '../dist/index.js';
import { ms, table, times } from './report.js';
import { median, timed } from './timing.js';

const ROWS = Number(process.argv[2] ?? 10_000_000);
const FILES = 10_000;
const RUNS = 3;
const SCAN = 'SELECT count(*) AS n, sum(quantity) AS total, max(name) AS last FROM t';

const folder = mkdtempSync(join(tmpdir(), 'partwise-bench-'));
const [orders, changes, copy, many] = ['orders', 'changes.parquet', 'copy', 'many'].map((name) => join(folder, name));
const session = createSession();

function peer(...args) {
  const script = fileURLToPath(new URL('engines/delta.py', import.meta.url));
  return JSON.parse(execFileSync(process.env.PARTWISE_PYTHON ?? 'python3', [script, ...args], { encoding: 'utf8' }));
}

async function scan(path) {
  session.read.delta(path).createOrReplaceTempView('t');
  return Object.values((await session.sql(SCAN).collect())[0]);
}

async function medianOfRuns(run) {
  const all = [];
  for (let i = 0; i < RUNS; i++) all.push(await run());
  return median(all);
}

/** `merge` changes a fresh copy of the table, and gives its time. */
const timeMerge = (merge) =>
  medianOfRuns(() => {
    rmSync(copy, { recursive: true, force: true });
    cpSync(orders, copy, { recursive: true });
    return merge();
  });

const line = (title, ours, theirs) => [title, ms(ours), ms(theirs), times(theirs && theirs / ours)];

try {
  const rows = (quantity, range) =>
    session.sql(`SELECT id, int(${quantity}) AS quantity, pmod(hash(id), 10000) / 100 AS price,
      'name ' || pmod(hash(id, 1), 1000) AS name FROM range(${range})`);
  await rows('pmod(hash(id, 2), 50)', ROWS).write.delta(orders);
  // Every hundredth row, so that each file is rewritten, and a few new ones.
  await rows('77', `0, ${ROWS + 1000}, 100`).write.parquet(changes);
  await session.range(FILES).write.delta(many, { maxRecordsPerFile: 1 });

  const theirScan = peer('scan', orders, SCAN);
  deepStrictEqual(theirScan.answer, await scan(orders));
  const lines = [line('Scan', await medianOfRuns(() => timed(() => scan(orders))), theirScan.ms)];

  const merge = `MERGE INTO '${copy}' t USING '${changes}' s ON t.id = s.id
    WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *`;
  const ourMerge = await timeMerge(() => timed(() => session.execute(merge)));
  const merged = await scan(copy);
  lines.push(line('Merge 1% of changes', ourMerge, await timeMerge(() => peer('merge', copy, changes).ms)));
  deepStrictEqual(await scan(copy), merged);

  for (const condition of ['id = 7', 'id >= 0']) {
    const plan = () => session.read.delta(many).filter(condition).explain();
    lines.push(line(`Plan ${FILES} files, WHERE ${condition}`, await medianOfRuns(() => timed(plan))));
  }
  console.log(`${ROWS} rows. Medians of ${RUNS} runs, in ms.\n`);
  console.log(table(['Job', 'Partwise', 'deltalake', 'Ratio'], lines));
} finally {
  await session.close();
  rmSync(folder, { recursive: true });
}
