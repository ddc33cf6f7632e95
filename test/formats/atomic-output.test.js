import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { FORMATS, failure, listing, over, place, rowsOf, testFolders } from './fixtures.js';

const FUNCTIONS = new URL('./functions.js', import.meta.url);
const session = testSession({ workers: 2, partitions: 2 });
session.registerFunction('crash_once', { module: FUNCTIONS, export: 'crashOnce', returns: 'bigint' });
const newFolder = testFolders();
const onUnix = test.skipIf(process.platform === 'win32');

/** An output that holds one row, and a check that its folder is still as it was. */
async function oldOutput(name) {
  const folder = newFolder();
  const path = join(folder, name);
  await session.sql('SELECT -1L AS id').write.arrow(path);
  const before = listing(folder);
  const expectUntouched = async () =>
    expect([listing(folder), await rowsOf(session.read.arrow(path))]).toEqual([before, [[-1]]]);
  return { folder, path, expectUntouched };
}

/** Writes `column` for 400,000 rows in a process of its own, after the shell has run `setup`. */
function writeInChild(column, path, mode, setup = 'true') {
  const script = `import { createSession } from 'partwise';
    const [module, column, path, mode] = process.argv.slice(1);
    const session = createSession({ workers: 2, partitions: 2 });
    session.registerFunction('signal_at', { module, export: 'signalAt', returns: 'bigint' });
    await session.sql('SELECT ' + column + ' AS id FROM range(400000)').write.arrow(path, { mode })
      .catch((error) => console.log(error.message));`;
  const command = [process.execPath, '--input-type=module', '-e', script, FUNCTIONS.href, column, path, mode];
  return spawnSync('bash', ['-c', `${setup}; exec "$@"`, 'bash', ...command], { encoding: 'utf8' });
}

describe.each([
  ['out.arrow', 'overwrite'],
  ['out.arrow', 'append'],
  ['out', 'overwrite'],
  ['out', 'append'],
])('%s in the mode %s stays as it was', (name, mode) => {
  test('when a late row fails', async () => {
    const { path, expectUntouched } = await oldOutput(name);
    const frame = session.sql('SELECT 1 div (399999 - id) AS id FROM range(400000)');
    expect((await failure(frame.write.arrow(path, { mode }))).code).toBe('DIVIDE_BY_ZERO');
    await expectUntouched();
  });

  onUnix('when there is no room', async () => {
    const { path, expectUntouched } = await oldOutput(name);
    const { stdout } = writeInChild('id', path, mode, 'trap "" XFSZ; ulimit -f 1000');
    expect(stdout).toMatch(/TASK_WRITE_FAILED.*size that the system allows/);
    expect(stdout).toContain(path);
    await expectUntouched();
  });

  onUnix('after Ctrl-C', async () => {
    const { path, expectUntouched } = await oldOutput(name);
    expect(writeInChild("signal_at(id, 390000, 'SIGINT')", path, mode).signal).toBe('SIGINT');
    await expectUntouched();
  });

  onUnix('after SIGKILL, whose remains the next write removes', async () => {
    const { path, expectUntouched } = await oldOutput(name);
    expect(writeInChild("signal_at(id, 390000, 'SIGKILL')", path, mode).signal).toBe('SIGKILL');
    expect(await rowsOf(session.read.arrow(path))).toEqual([[-1]]);
    await session.sql('SELECT 0L AS id').write.arrow(path, { mode: 'ignore' });
    await expectUntouched();
  });
});

onUnix('room that runs out while the parts are joined leaves the old file', async () => {
  const { path, expectUntouched } = await oldOutput('out.arrow');
  expect(writeInChild('id', path, 'overwrite', 'trap "" XFSZ; ulimit -f 2400').stdout).toMatch(/TASK_WRITE_FAILED/);
  await expectUntouched();
});

onUnix('a folder that a killed process had moved aside is put back', async () => {
  const { folder, path, expectUntouched } = await oldOutput('out');
  writeInChild("signal_at(id, 390000, 'SIGKILL')", path, 'overwrite');
  const staging = readdirSync(folder).find((name) => name.startsWith('.'));
  renameSync(path, place(folder, staging, 'retired', 'out'));
  expect((await failure(session.sql('SELECT 0L AS id').write.arrow(path))).code).toBe('PATH_ALREADY_EXISTS');
  await expectUntouched();
});

test('of two jobs that race for a new path, one wins whole', async () => {
  const path = join(newFolder(), 'out.arrow');
  const outcomes = await Promise.allSettled(
    [1, 2].map((n) => session.sql(`SELECT ${n} AS n FROM range(9)`).write.arrow(path)),
  );
  expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual(['PATH_ALREADY_EXISTS', undefined]);
  const winner = 1 + outcomes.findIndex(({ status }) => status === 'fulfilled');
  expect(await rowsOf(session.read.arrow(path))).toEqual(Array(9).fill([winner]));
});

test.each(
  FORMATS.flatMap((format) => [
    [format, []],
    [format, ['odd']],
  ]),
)('a retried task doubles no row of %s partitioned by %j', async (format, partitionBy) => {
  const [path, mark] = [`out.${format}`, 'crashed'].map((name) => join(newFolder(), name));
  const frame = session.sql('SELECT crash_once(id, 290000, :mark) AS id, id % 2 AS odd FROM range(300000)', { mark });
  expect(await frame.write.save(path, { partitionBy })).toEqual({ rowCount: 300_000 });
  expect(existsSync(mark)).toBe(true);
  const counts = over(session, session.read.load(path), 'SELECT count(*), count(DISTINCT id) FROM t');
  expect(await rowsOf(counts)).toEqual([[300_000, 300_000]]);
});
