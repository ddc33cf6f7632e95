// What keeps a process within its memory. `npm run bench:memory` measures the peaks that follow from it.
import { describe, expect, test } from 'vitest';
import { failure, program, scratch, setUp } from './fixtures.js';

const MB = 2 ** 20;
const memoryLimit = '256mb';

/** The rows of a query, and the most bytes that a batch had in its column `text`. */
async function sizesOf(frame) {
  let [rows, largest] = [0, 0];
  for await (const batch of frame.batches()) {
    const { valueOffsets } = batch.getChild('text').data[0];
    rows += batch.numRows;
    largest = Math.max(largest, valueOffsets[batch.numRows] - valueOffsets[0]);
  }
  return { rows, largest };
}

describe('batches are bounded in bytes', () => {
  const WIDE = '(SELECT id, repeat(string(id + 1000), 10000) AS text FROM range(1000))';

  test.each([
    ['computed', `FROM ${WIDE}`],
    ['constant', "SELECT repeat('x', 40000) AS text FROM range(1000)"],
    ['wide only late', "SELECT repeat('x', if(id < 600, 1, 200000)) AS text FROM range(1000)"],
    ['volatile', 'SELECT repeat(uuid(), 1000) AS text FROM range(1000)'],
    ['shuffled', `FROM ${WIDE} DISTRIBUTE BY id`],
    ['sorted', `FROM ${WIDE} ORDER BY -id`],
    ['grouped', `SELECT max(text) AS text FROM ${WIDE} GROUP BY id`],
    ['one wide row, joined often', `SELECT text FROM range(1000) a JOIN ${WIDE} b ON a.id * 0 = b.id`],
  ])('%s', async (_, sql) => {
    const { rows, largest } = await sizesOf(setUp({ memoryLimit }).session.sql(sql));
    expect(rows).toBe(1000);
    expect(largest).toBeLessThanOrEqual(8 * MB);
  });

  test.each([
    ['a projection', 'SELECT id, repeat(string(id % 10), if(id < 5000, 1, 100000)) AS text FROM range(8000)'],
    ['an aggregate', 'SELECT max(repeat(string(id % 10), 100000)) AS text FROM range(3000) GROUP BY id % 2'],
  ])('%s does not compute 300 MB at once', async (_, sql) => {
    const source = `
      const session = createSession({ workers: 1, partitions: 1, memoryLimit: '64mb' });
      await session.sql('SELECT 1').collect();
      const before = process.memoryUsage.rss();
      let most = 0;
      for await (const _ of session.sql(${JSON.stringify(sql)}).batches()) most = Math.max(most, process.memoryUsage.rss());
      console.log(most - before);`;
    const { stdout, stderr } = await program(source).ended;
    expect(stderr).toBe('');
    expect(Number(stdout)).toBeLessThan(250 * MB);
  });
});

describe('one group that is larger than the limit', () => {
  const ROWS = "(SELECT id, rpad(string(id % 199999), 1000, '.') AS text FROM range(200000))";

  test.each([
    ['transform(max_by(text, id % 50000, 3), t -> int(rtrim(".", t)))', [0, 149999, 99999]],
    ['transform(approx_top_k(text, 2), t -> int(rtrim(".", t.item)) + 100 * t.count)', [200, 101]],
    ['int(rtrim(".", mode(text)))', 0],
  ])('%s', async (call, expected) => {
    const { session } = setUp({ memoryLimit: '64mb' });
    expect(await session.sql(`SELECT ${call} AS result FROM ${ROWS}`).collect()).toEqual([{ result: expected }]);
  });
});

describe('what cannot spill is refused with its cause', () => {
  test.each([
    [
      'SELECT size(collect_list(repeat(string(id + 100000), 200))) FROM range(200000)',
      'UNABLE_TO_ACQUIRE_MEMORY',
      'One group',
    ],
    [
      `WITH RECURSIVE t(n, text) AS (SELECT 1, repeat(string(id + 1000), 1250) FROM range(9000)
        UNION ALL SELECT n + 1, text FROM t WHERE n < 90) SELECT count(*) FROM t`,
      'RESULT_TOO_LARGE',
      'recursive CTE',
    ],
  ])('%s', async (sql, code, cause) => {
    const { values } = setUp({ memoryLimit });
    expect(await failure(values(sql))).toMatchObject({ code, message: expect.stringContaining(cause) });
    expect(await values('SELECT size(collect_list(id)) FROM range(200000)')).toEqual([200_000]);
  });
});

describe('streams', () => {
  test('beside idle ones that hold the budget, a stream reads only just ahead, and still to its end', async () => {
    const { session } = setUp({ memoryLimit: '8mb', partitions: 8 });
    const frame = session.sql('SELECT repeat(string(id % 10), 100) AS text FROM range(400000)');
    const idle = [frame.batches(), frame.batches(), frame.batches()];
    for (const batches of idle) await batches.next();
    // The steps that they have under way end before a later job does, and fill their queues.
    await frame.limit(100_000).count();
    let rowsRead = 0;
    const onProgress = (progress) => (rowsRead = progress.rowsRead);
    let [rows, ahead] = [0, 0];
    for await (const { numRows } of frame.batches({ onProgress })) {
      rows += numRows;
      ahead = Math.max(ahead, rowsRead - rows);
    }
    expect(rows).toBe(400_000);
    expect(ahead).toBeLessThan(50_000);
    for (const batches of idle) expect((await batches.next()).done).toBe(false);
  });

  test('an iterator that nothing refers to ends its job', async () => {
    const temp = JSON.stringify(scratch()('temp'));
    const source = `
      const { readdirSync } = await import('node:fs');
      const session = createSession({ workers: 2, memoryLimit: '8mb', tempDir: ${temp} });
      const frame = session.sql('FROM range(3000000) DISTRIBUTE BY id');
      const kept = frame.batches();
      await kept.next();
      await (() => frame.batches().next())();
      console.log(readdirSync(${temp}).length);
      while (readdirSync(${temp}).length > 1) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
      console.log((await kept.next()).done);
      await session.close();`;
    expect(await program(source, { flags: ['--expose-gc'] }).ended).toMatchObject({ stdout: '2\nfalse', stderr: '' });
  });
});

describe.runIf(process.platform === 'linux')('the machine', () => {
  const v2 = (quotas) => ({ '/proc/self/cgroup': '0::/a/b\n', ...quotas });
  const v1 = (quota) => ({
    '/proc/self/cgroup': '3:cpuset:/\n2:cpu,cpuacct:/host/only\n',
    '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': `${quota}\n`,
    '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
  });

  test.each([
    ['no quota', {}, v2({ '/sys/fs/cgroup/a/b/cpu.max': 'max 100000\n' }), 5],
    ['a quota of 1.5 cores', {}, v2({ '/sys/fs/cgroup/a/b/cpu.max': '150000 100000\n' }), 2],
    ['a quota further up', {}, v2({ '/sys/fs/cgroup/cpu.max': '5000 100000\n' }), 1],
    ['a quota of the first version', {}, v1(300000), 3],
    ['little memory', { memoryLimit: '64mb' }, v1(-1), 2],
    ['a number that is asked for', { workers: 3 }, v1(100000), 3],
    ['a number that memory has no room for', { workers: 32, memoryLimit: '120mb' }, {}, 6],
  ])('five cores and %s', async (_, options, files, workers) => {
    const source = `
      const [{ default: fs }, { default: os }] = [await import('node:fs'), await import('node:os')];
      const [files, { readFileSync }] = [${JSON.stringify(files)}, fs];
      fs.readFileSync = (path, ...rest) => (/cgroup/.test(path) ? (files[path] ?? '') : readFileSync(path, ...rest));
      os.availableParallelism = () => 5;
      let started = 0;
      process.on('worker', () => started++);
      await createSession({ partitions: 1, ...${JSON.stringify(options)} }).sql('SELECT 1').collect();
      console.log(started);`;
    expect(await program(source).ended).toMatchObject({ stdout: `${workers}`, stderr: '' });
  });

  test('too little address space is named as the cause, and aborts nothing', async () => {
    const path = scratch();
    const { session } = setUp();
    const files = ['in.csv', 'in.jsonl', 'in.parquet'].map((name) => path(name));
    for (const output of files) await session.submit('FROM range(100)', { output }).result;
    const source = `
      const session = createSession({ workers: 4 });
      const report = ({ code, message }) => console.log(code, /ulimit -v/.test(message));
      for (const file of ${JSON.stringify(files)}) await session.sql(\`SELECT sum(id) FROM '\${file}'\`).collect().catch(report);
      await session.sql('FROM range(9000000)').count().catch(report);
      console.log((await session.sql('SELECT id + 1 AS n FROM range(6, 7)').collect())[0].n);`;
    const { stdout, status } = await program(source, { shell: 'ulimit -v 4000000;' }).ended;
    expect([status, ...stdout.split('\n')]).toEqual([0, ...Array(4).fill('UNABLE_TO_ACQUIRE_MEMORY true'), '7']);
  });
});
