import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { appears, countsUp, failure, numbersOf, program, scratch, setUp } from './fixtures.js';

const ROWS = 600000;

describe('a worker that dies', () => {
  /** The fault strikes late in the first partition, when many of its rows have left the task. */
  const faulty = (name = 'exitOnce') => {
    const { session, path, values } = setUp({ partitions: 2, memoryLimit: '64mb' });
    const frame = session.sql(`SELECT ${name}(id, ${ROWS * 0.49}, ?) AS n FROM range(${ROWS})`, [path('died')]);
    frame.createOrReplaceTempView('faulty');
    return { session, path, values, frame };
  };

  test.each(['exitOnce', 'hoardOnce'])('loses no row of a table: %s', async (name) => {
    const { session, frame } = faulty(name);
    const { table, warnings, metrics } = await session.submit(frame).result;
    expect(countsUp(await numbersOf(table.batches), ROWS)).toBe(true);
    expect(warnings).toMatchObject([{ code: 'WORKER_LOST', count: 1 }]);
    expect(metrics.rowsRead).toBe(ROWS);
  });

  test('repeats no row of a stream', async () => {
    const { frame, path } = faulty();
    expect(countsUp(await numbersOf(frame.batches()), ROWS)).toBe(true);
    expect(existsSync(path('died'))).toBe(true);
  });

  test('fails a stream whose rows would differ the second time', async () => {
    const { session } = faulty();
    expect((await failure(numbersOf(session.sql('SELECT n, rand() FROM faulty').batches()))).code).toBe(
      'WORKER_FAILED',
    );
  });

  test('loses no row of a shuffle', async () => {
    const { values, path } = faulty();
    const sql = 'SELECT count(*), max(c), sum(n) FROM (SELECT n, count(*) c FROM faulty GROUP BY n)';
    expect(await values(sql)).toEqual([ROWS, 1, (ROWS * (ROWS - 1)) / 2]);
    expect([readdirSync(path('temp')), existsSync(path('died'))]).toEqual([[], true]);
  });

  test('loses no row of a shuffle that it was reading', async () => {
    const { values, path } = faulty();
    const sql = `SELECT sum(exitOnce(n, 77, ?)) FROM (SELECT max(id) n FROM range(${ROWS}) GROUP BY -id)`;
    expect(await values(sql, [path('died')])).toEqual([(ROWS * (ROWS - 1)) / 2]);
    expect(existsSync(path('died'))).toBe(true);
  });

  test('loses no row of a file', async () => {
    const { session, frame, path } = faulty();
    await frame.write.arrow(path('out.arrow'));
    expect(countsUp(await numbersOf(session.read.arrow(path('out.arrow')).batches()), ROWS)).toBe(true);
    expect(readdirSync(path()).sort()).toEqual(['died', 'out.arrow', 'temp']);
  });

  test('every time fails the job after three attempts, and not the session', async () => {
    const { values, path } = setUp({ workers: 1 });
    const error = await failure(values('SELECT exit(?)', [path('log')]));
    expect(error).toMatchObject({ code: 'WORKER_FAILED', message: expect.stringContaining('code 3') });
    expect(readFileSync(path('log'), 'utf8')).toBe('xxx');
    expect(await values('SELECT slow(1)')).toEqual([1]);
  });
});

test("a query's own error is not retried", async () => {
  const { session, values, path } = setUp();
  session.registerFunction('logged', {
    module: new URL('./functions.js', import.meta.url),
    export: 'logged',
    returns: 'bigint',
    deterministic: false,
  });
  expect((await failure(values('SELECT 1 / logged(0, ?)', [path('log')]))).code).toBe('DIVIDE_BY_ZERO');
  expect(readFileSync(path('log'), 'utf8')).toBe('x');
});

test.each([
  ['removing', 'FAILED_READ_FILE.FILE_NOT_EXIST'],
  ['logged', 'FAILED_READ_FILE'],
])('an input that changes during the job fails it: %s', async (name, code) => {
  const { session, values, path } = setUp();
  const file = path('in.arrow');
  await session.sql('FROM range(100)').write.arrow(file);
  const error = await failure(values(`SELECT ${name}(id, ?) FROM '${file}'`, [file]));
  expect(error).toMatchObject({ code: expect.stringContaining(code), message: expect.stringContaining('in.arrow') });
  expect(await values('SELECT slow(1)')).toEqual([1]);
});

describe('temporary files', () => {
  /** Too little for the shuffle to stay in memory. */
  const memoryLimit = '16mb';
  const SHUFFLE = `SELECT max(id) n FROM range(${ROWS}) GROUP BY -id`;
  const HELD = `SELECT gated(n, 77, :gate) AS n FROM (${SHUFFLE})`;

  test.each(['success', 'cancel'])('are private, and gone after %s', async (ending) => {
    const { session, path } = setUp({ partitions: 2, memoryLimit });
    const job = session.submit(session.sql(HELD, { gate: path('gate') }), { output: path('out.arrow') });
    await appears(path('gate.reached'));
    const modes = readdirSync(path('temp'), { recursive: true }).map(
      (name) => statSync(path('temp', name)).mode & 0o777,
    );
    expect(new Set(modes)).toEqual(new Set([0o700, 0o600]));
    if (ending === 'cancel') job.cancel();
    else writeFileSync(path('gate'), '');
    await job.result.catch(() => {});
    expect(readdirSync(path('temp'))).toEqual([]);
    const left = ending === 'cancel' ? ['gate.reached', 'temp'] : ['gate', 'gate.reached', 'out.arrow', 'temp'];
    expect(readdirSync(path()).sort()).toEqual(left);
  });

  const heldProgram = (path, before = '') =>
    program(`${before}
      const session = createSession({ workers: 2, partitions: 2, memoryLimit: '${memoryLimit}', tempDir: ${JSON.stringify(path('temp'))} });
      session.registerFunction('gated', { module, export: 'gated', returns: 'bigint' });
      await session.sql('${HELD}', { gate: ${JSON.stringify(path('gate'))} }).write.arrow(${JSON.stringify(path('out.arrow'))});`);

  test.each([
    ['SIGINT', '', { signal: 'SIGINT' }],
    ['SIGTERM', '', { signal: 'SIGTERM' }],
    ['SIGTERM', "process.on('SIGTERM', () => process.exit(7));", { status: 7 }],
  ])('are gone after %s %s', async (signal, before, outcome) => {
    const path = scratch();
    const { child, ended } = heldProgram(path, before);
    await appears(path('gate.reached'));
    child.kill(signal);
    expect(await ended).toMatchObject(outcome);
    expect(readdirSync(path(), { recursive: true }).sort()).toEqual(['gate.reached', 'temp']);
  });

  test('after SIGKILL there is no output', async () => {
    const path = scratch();
    const { child, ended } = heldProgram(path);
    await appears(path('gate.reached'));
    child.kill('SIGKILL');
    await ended;
    expect(existsSync(path('out.arrow'))).toBe(false);
  });

  test('a folder that cannot be made fails only the jobs that need it', async () => {
    const path = scratch();
    writeFileSync(path('file'), '');
    const { values } = setUp({ partitions: 2, memoryLimit, tempDir: path('file', 'below') });
    expect((await failure(values(SHUFFLE))).code).toBe('TEMP_DIR_NOT_WRITABLE');
    expect(await values('SELECT count(*) FROM range(9)')).toEqual([9]);
  });

  test('a disk that takes no more fails the shuffle and the write, and not the session', async () => {
    const path = scratch();
    const source = `
      const session = createSession({ workers: 2, partitions: 2, memoryLimit: '${memoryLimit}', tempDir: ${JSON.stringify(path('temp'))} });
      const report = ({ code }) => console.log(code);
      await session.sql('${SHUFFLE}').collect().catch(report);
      await session.sql('FROM range(${ROWS})').write.arrow(${JSON.stringify(path('out.arrow'))}).catch(report);
      console.log(await session.sql('FROM range(9)').count());`;
    const { stdout } = await program(source, { shell: 'ulimit -f 200;' }).ended;
    expect(stdout.split('\n')).toEqual(['DISK_FULL', 'TASK_WRITE_FAILED', '9']);
    expect(readdirSync(path(), { recursive: true })).toEqual(['temp']);
  });
});

test('of two faults in a file the earlier is reported, although the later is met first', async () => {
  const { session, path } = setUp({ partitions: 2 });
  const lines = Array.from({ length: 200000 }, (_, i) => ([90000, 110000].includes(i) ? 'x' : 1));
  writeFileSync(path('data.csv'), lines.join('\n'));
  const frame = session.read.csv(path('data.csv'), { schema: 'n int', header: false, mode: 'FAILFAST' });
  expect(await failure(frame.collect())).toMatchObject({ code: 'MALFORMED_RECORD_IN_PARSING', line: 90001 });
});
