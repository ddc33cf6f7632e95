// Rows between stages: where they wait, and what their real size decides.
import { readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { appears, module, setUp } from './fixtures.js';

/** About 10 MB on its way to the second stage. */
const SHUFFLE = 'SELECT max(id) AS n FROM range(600000) GROUP BY -id';
const TOTAL = (600_000 * 599_999) / 2;

describe('shared pages', () => {
  test.each([
    ['128mb', 0],
    ['16mb', 1],
  ])('under %s a shuffle makes %i folders', async (memoryLimit, folders) => {
    const { session, path } = setUp({ partitions: 2, memoryLimit });
    const held = session.sql(`SELECT sum(gated(n, 77, :gate)) AS total FROM (${SHUFFLE})`, { gate: path('gate') });
    const rows = held.collect();
    await appears(path('gate.reached'));
    expect(readdirSync(path('temp'))).toHaveLength(folders);
    writeFileSync(path('gate'), '');
    expect(await rows).toEqual([{ total: TOTAL }]);
  });

  test('come back from jobs that succeed, fail and stop early', async () => {
    // With nowhere to spill, pages that leaked would fail a later job.
    const { session, values, path } = setUp({ partitions: 2, memoryLimit: '96mb', tempDir: fileURLToPath(module) });
    for (let round = 0; round < 3; round++) {
      await expect(values(`SELECT raise_error(n) FROM (${SHUFFLE})`)).rejects.toMatchObject({
        code: 'USER_RAISED_EXCEPTION',
      });
      for await (const _ of session.sql(SHUFFLE).batches()) break;
      expect(await values(`SELECT sum(n) FROM (${SHUFFLE})`)).toEqual([TOTAL]);
    }
    expect(await values(`SELECT sum(exitOnce(n, 77, ?)) FROM (${SHUFFLE})`, [path('died')])).toEqual([TOTAL]);
  });

  test('jobs side by side keep their rows apart, in pages and in files', async () => {
    const { values } = setUp({ partitions: 3, memoryLimit: '64mb' });
    const factors = [1, 2, 3, 4];
    const sums = factors.map((k) =>
      values(`SELECT sum(n) FROM (SELECT max(id * ${k}) n FROM range(600000) GROUP BY -id)`),
    );
    expect((await Promise.all(sums)).flat()).toEqual(factors.map((k) => k * TOTAL));
  });
});

describe('a stage is settled by what its inputs gave', () => {
  const config = { 'spark.sql.autoBroadcastJoinThreshold': '10000' };
  /** No estimate can tell that these are three rows, or that those are all of them. */
  const FEW = '(SELECT id FROM range(900000) WHERE pmod(id * id, 900000000000) IN (1, 4, 9))';
  const MANY = '(SELECT id FROM range(300000) WHERE sign(id + 1) = 1)';

  async function run(sql) {
    const frame = setUp({ config }).session.sql(sql);
    const [planned, ran] = [await frame.explain(), await frame.explain({ analyze: true })];
    return { planned, ran, values: (await frame.collect()).flatMap(Object.values) };
  }

  test('few groups get one task', async () => {
    const { planned, ran, values } = await run(
      'SELECT sum(n) FROM (SELECT count(*) AS n FROM range(2000000) GROUP BY sign(id) + id - id)',
    );
    expect(planned).toContain('Stage 1 (2 partitions)');
    expect(ran).toContain('Stage 1 (1 partition)');
    expect(values).toEqual([2_000_000]);
  });

  test('partitions that the query asks for stay', async () => {
    const frame = setUp().session.sql('FROM range(100)').repartition(5, 'id');
    expect(await frame.explain({ analyze: true })).toContain('(5 partitions): result');
  });

  test.each([
    ['JOIN', 3],
    ['LEFT JOIN', 4_000_000],
    ['SEMI JOIN', 3],
    ['ANTI JOIN', 3_999_997],
  ])('%s broadcasts a side that turns out small, and does not shuffle the other', async (join, count) => {
    const { planned, ran, values } = await run(`SELECT count(*) FROM range(4000000) a ${join} ${FEW} b ON a.id = b.id`);
    expect(planned.match(/Exchange hash/g)).toHaveLength(2);
    expect(ran.match(/Exchange hash.*/g)).toEqual([expect.stringContaining(', broadcast')]);
    expect(values).toEqual([count]);
  });

  test.each([
    ['an aggregate', 'SELECT count(*), max(n) FROM (SELECT count(*) AS n FROM $ GROUP BY a.k)', [3, 2]],
    ['a window', 'SELECT count(*), max(n) FROM (SELECT rank() OVER (PARTITION BY a.k ORDER BY a.id) n FROM $)', [6, 2]],
  ])('%s by the key of such a join still finds equal keys together', async (_, sql, expected) => {
    const join = `(SELECT id, id % 1000000 AS k FROM range(2000000)) a JOIN ${FEW} b ON a.k = b.id`;
    expect((await run(sql.replace('$', join))).values).toEqual(expected);
  });

  test('a full join builds on the side that turns out smaller', async () => {
    const { planned, ran, values } = await run(`SELECT count(*) FROM ${FEW} a FULL JOIN ${MANY} b ON a.id = b.id`);
    expect(planned).toContain('build=right');
    expect(ran).toContain('build=left');
    expect(values).toEqual([300_000]);
  });
});
