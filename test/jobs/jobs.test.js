import { readdirSync, writeFileSync } from 'node:fs';
import { createSession } from 'partwise';
import { describe, expect, test } from 'vitest';
import { appears, countsUp, failure, numbersOf, setUp, until } from './fixtures.js';

const CANCELLED = 'SPARK_JOB_CANCELLED';
const FOR_EVER = 'SELECT count_if(id % 7 = 0) FROM range(1000000000000000)';

describe('submit', () => {
  test('gives a table, statuses, progress and metrics', async () => {
    const { session } = setUp({ partitions: 4 });
    const job = session.submit('SELECT id % 10 AS k, count(*) FROM range(100000) GROUP BY k');
    const [statuses, progress] = [[job.status], []];
    job.on('status', (status) => statuses.push(status)).on('progress', (each) => progress.push(each));
    const { rowCount, table, metrics } = await job.result;
    expect([rowCount, table.numRows]).toEqual([10, 10]);
    expect(statuses).toEqual(['queued', 'running', 'succeeded']);
    const done = progress.map(({ tasksDone }) => tasksDone);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect(progress.at(-1)).toMatchObject({ tasksDone: 8, tasksTotal: 8, rowsRead: 100000 });
    expect(metrics).toMatchObject({ rows: 10, rowsRead: 100000, spilledBytes: 0 });
    expect(metrics.stages.map(({ rows, tasks }) => [rows, tasks.length])).toEqual([
      [40, 4],
      [10, 4],
    ]);
    expect(metrics.stages[0].shuffleBytes).toBeGreaterThan(0);
  });

  test('writes to an output, and reads only the bytes of the columns it needs', async () => {
    const { session, path } = setUp();
    const output = path('out.arrow');
    const written = await session.submit('SELECT id AS a, id AS b, id AS c FROM range(200000)', { output }).result;
    expect([written.rowCount, written.table]).toEqual([200000, undefined]);
    const { metrics } = await session.submit(`SELECT sum(b) FROM '${output}'`).result;
    expect(metrics.bytesRead).toBeGreaterThanOrEqual(1600000);
    expect(metrics.bytesRead).toBeLessThan(2000000);
  });

  test('starts queued jobs by priority, no more at once than the concurrency', async () => {
    const { session, path } = setUp({ concurrency: 1 });
    const first = session.submit(session.sql('SELECT gated(1, 1, ?)', [path('gate')]));
    await appears(path('gate.reached'));
    const order = [];
    const jobs = [0, 5, -1, 5.5].map((priority) =>
      session.submit('SELECT 1', { priority }).on('status', (status) => status === 'running' && order.push(priority)),
    );
    await session.sql('SELECT 1').collect();
    expect([first, ...jobs].map(({ status }) => status)).toEqual(['running', 'queued', 'queued', 'queued', 'queued']);
    writeFileSync(path('gate'), '');
    await Promise.all(jobs.map(({ result }) => result));
    expect(order).toEqual([5.5, 5, 0, -1]);
  });

  test("fails with the query's error, and stops the other tasks", async () => {
    const { session, values } = setUp({ partitions: 2 });
    const job = session.submit('SELECT sum(1 / id) FROM range(1000000000000000)');
    expect((await failure(job.result)).code).toBe('DIVIDE_BY_ZERO');
    expect(job.status).toBe('failed');
    expect(await values('SELECT count(*) FROM range(10)')).toEqual([10]);
  });

  test.each([{ priority: Number.NaN }, { timeoutMs: -1 }, { timeoutMs: '5' }, { signal: {} }, { output: 7 }])(
    'refuses %j',
    (options) => {
      expect(() => setUp().session.submit('SELECT 1', options)).toThrow('INVALID_OPTION');
    },
  );

  test.each([{ workers: 0 }, { partitions: 1.5 }, { memoryLimit: 'lots' }, { allowedFolder: [] }, null])(
    'a session refuses %j',
    (options) => expect(() => createSession(options)).toThrow('INVALID_OPTION'),
  );
});

describe('stopping', () => {
  test('cancel takes a job out of the queue, or stops it', async () => {
    const { session, values } = setUp({ concurrency: 1 });
    const [running, queued] = [session.submit(FOR_EVER), session.submit('SELECT 1')];
    await new Promise((resolve) => running.on('progress', ({ rowsRead }) => rowsRead > 0 && resolve()));
    for (const job of [queued, running]) {
      job.cancel();
      expect((await failure(job.result)).code).toBe(CANCELLED);
      expect(job.status).toBe('cancelled');
    }
    expect(await values('SELECT count(*) FROM range(1000000)')).toEqual([1000000]);
  });

  test('cancel stops an endless function, and a job that shared its worker finishes', async () => {
    const { session, path } = setUp({ workers: 1, partitions: 2 });
    const other = session.submit('SELECT slow(id) FROM range(300)');
    await new Promise((resolve) => other.on('progress', resolve));
    const stuck = session.submit(session.sql('SELECT endless(?)', [path('began')]));
    await appears(path('began'));
    stuck.cancel();
    expect((await failure(stuck.result)).code).toBe(CANCELLED);
    expect(countsUp(await numbersOf((await other.result).table.batches), 300)).toBe(true);
  });

  test.each([
    ['a long scan', FOR_EVER],
    ['a constant regular expression', `SELECT '${'a'.repeat(60)}!' RLIKE '^(a+)+$'`],
    ['a regular expression', `SELECT regexp_extract(s, '^(a+)+$') FROM VALUES ('${'a'.repeat(60)}!') t(s)`],
    [
      'nested lambdas',
      'SELECT exists(s, a -> exists(s, b -> exists(s, c -> a + b + c < 0))) FROM (SELECT sequence(1, 100000) s)',
    ],
  ])('a time-out stops %s', async (_, sql) => {
    const { session, values } = setUp();
    const job = session.submit(sql, { timeoutMs: 700 });
    expect((await failure(job.result)).code).toBe('JOB_TIMEOUT');
    expect(job.status).toBe('failed');
    expect(await values('SELECT count(*) FROM range(1000000)')).toEqual([1000000]);
  });

  test('one signal cancels many jobs and actions, also those that come later', async () => {
    const { session } = setUp();
    const controller = new AbortController();
    const { signal } = controller;
    const jobs = Array.from({ length: 12 }, () => session.submit(FOR_EVER, { signal }));
    const action = failure(session.sql(FOR_EVER).collect({ signal }));
    await until(() => jobs[0].status === 'running');
    controller.abort('enough');
    jobs.push(session.submit('SELECT 1', { signal }));
    for (const error of await Promise.all([action, ...jobs.map(({ result }) => failure(result))])) {
      expect(error).toMatchObject({ code: CANCELLED, cause: 'enough' });
    }
  });

  test('a listener that throws fails its own job alone', async () => {
    const { session } = setUp();
    const job = session.submit(FOR_EVER).on('progress', () => JSON.parse('{'));
    expect((await failure(job.result)).code).toBe('LISTENER_FAILED');
  });

  test('close settles running jobs, queued jobs and streams, and refuses new ones', async () => {
    const { session, path } = setUp({ concurrency: 1, memoryLimit: '32mb' });
    const stream = session.sql('SELECT /*+ REPARTITION(2) */ id FROM range(5000000) DISTRIBUTE BY id').batches();
    await stream.next();
    const jobs = [session.submit(session.sql('SELECT endless(?)', [path('began')])), session.submit('SELECT 1')];
    await appears(path('began'));
    expect(readdirSync(path('temp'))).toHaveLength(1);
    await session[Symbol.asyncDispose]();
    expect(jobs.map(({ status }) => status)).toEqual(['cancelled', 'cancelled']);
    expect(readdirSync(path('temp'))).toEqual([]);
    expect((await failure(stream.next())).code).toBe(CANCELLED);
    expect((await failure(session.sql('SELECT 1').collect())).code).toBe('SESSION_CLOSED');
    expect((await failure(session.submit('SELECT 1').result)).code).toBe('SESSION_CLOSED');
    await session.close();
  });
});

describe('fairness', () => {
  test.each([
    ['endless tasks', FOR_EVER],
    ['a slow function', 'SELECT sum(slow(id)) FROM range(100000000)'],
  ])('a short job passes %s on every worker', async (_, sql) => {
    const { session, values } = setUp({ partitions: 4 });
    const long = session.submit(sql);
    await new Promise((resolve) => long.on('progress', ({ rowsRead }) => rowsRead > 0 && resolve()));
    expect(await values('SELECT count(DISTINCT id % 5) FROM range(1000)')).toEqual([5]);
    expect(long.status).toBe('running');
  });

  test('many jobs at once each get their own answer', async () => {
    const { session } = setUp({ partitions: 3, concurrency: 8 });
    const counts = Array.from({ length: 24 }, (_, i) => 1 + 9000 * i);
    const jobs = counts.map((count) =>
      session.submit(`SELECT sum(n) FROM (SELECT count(*) n FROM range(${count}) GROUP BY id % 5003)`),
    );
    const results = await Promise.all(jobs.map(async ({ result }) => numbersOf((await result).table.batches)));
    expect(results.flat()).toEqual(counts);
  });
});
