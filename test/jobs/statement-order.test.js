import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { appears, failure, program, scratch, setUp } from './fixtures.js';

/** In SQL, `@` stands for a Delta table with the column `id`. `hold` starts an insert that waits for `open`. */
function withTable() {
  const { session, path } = setUp();
  const sql = (text, parameters) => session.sql(text.replaceAll('@', `delta.\`${path('t')}\``), parameters);
  sql('CREATE TABLE @ (id bigint NOT NULL) USING delta');
  const hold = () => sql('INSERT INTO @ SELECT gated(id, 0, ?) FROM range(1)', [path('gate')]);
  const ids = async (frame) => (await frame.collect()).map(({ id }) => id).sort();
  return { session, path, sql, hold, ids, open: () => writeFileSync(path('gate'), '') };
}

describe('statements that nobody awaits', () => {
  test('take effect in order, before a later query', async () => {
    const { sql, ids } = withTable();
    sql('INSERT INTO @ VALUES (1), (2)');
    sql('UPDATE @ SET id = id + 4');
    sql('DELETE FROM @ WHERE id = 5');
    expect(await ids(sql('SELECT id FROM @'))).toEqual([6]);
  });

  test('come before an action on a DataFrame that was made earlier', async () => {
    const { session, path, sql, ids } = withTable();
    const frame = session.read.delta(path('t'));
    sql('INSERT INTO @ VALUES (1)');
    expect(await ids(frame)).toEqual([1]);
  });

  test('see the views, settings and parameters of their place in the order', async () => {
    const { session, sql, hold, open, ids } = withTable();
    hold();
    session.range(1, 2).createOrReplaceTempView('v');
    const filtered = session.range(9).filter('id IN (SELECT id FROM v)');
    const parameters = { more: 2 };
    sql('INSERT INTO @ SELECT id + :more FROM v', parameters);
    parameters.more = 3;
    sql('SET spark.sql.ansi.enabled = false');
    const lenient = session.range(1).selectExpr('1 div id AS id').collect();
    sql("INSERT INTO @ SELECT coalesce(int('x'), 7)");
    sql('RESET');
    sql('CREATE OR REPLACE TEMP VIEW v AS SELECT 8L AS id');
    sql('INSERT INTO @ TABLE v');
    open();
    expect(await ids(sql('SELECT id FROM @'))).toEqual([0, 3, 7, 8]);
    expect(await ids(filtered)).toEqual([1]);
    expect(await lenient).toEqual([{ id: null }]);
  });

  test('end before the session closes', async () => {
    const { session, path, sql, ids } = withTable();
    sql('INSERT INTO @ VALUES (1)');
    await session.close();
    expect(await ids(setUp().session.read.delta(path('t')))).toEqual([1]);
  });

  test('have their first error raised by close, once', async () => {
    const { session, sql, ids } = withTable();
    sql('INSERT INTO @ VALUES (1 div 0)');
    sql('DROP VIEW missing');
    sql('INSERT INTO @ VALUES (2)');
    expect(await ids(sql('SELECT id FROM @'))).toEqual([2]);
    expect(await failure(session.close())).toMatchObject({ code: 'DIVIDE_BY_ZERO' });
    await session.close();
  });

  test('fail a program that never closes its session', async () => {
    const table = `delta.\`${scratch()('t')}\``;
    const { ended } = program(`createSession().sql(${JSON.stringify(`CREATE TABLE ${table} AS SELECT 1 div 0 AS a`)})`);
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining('DIVIDE_BY_ZERO') });
  });
});

describe("an action on a statement's result", () => {
  test('reports its error, which close then does not', async () => {
    const { session, sql } = withTable();
    const result = sql('INSERT INTO @ VALUES (1 div 0)');
    for (const action of [result.collect(), result.count()].map(failure))
      expect(await action).toMatchObject({ code: 'DIVIDE_BY_ZERO' });
    await session.close();
  });

  test('does not run it again', async () => {
    const { sql, ids } = withTable();
    const result = sql('INSERT INTO @ VALUES (1)');
    await Promise.all([result.collect(), result.collect()]);
    expect(await ids(sql('SELECT id FROM @'))).toEqual([1]);
  });

  test('cancels it', async () => {
    const { path, sql, hold, ids } = withTable();
    const controller = new AbortController();
    const outcome = failure(hold().collect({ signal: controller.signal }));
    await appears(path('gate.reached'));
    controller.abort();
    expect(await outcome).toMatchObject({ code: 'SPARK_JOB_CANCELLED' });
    expect(await ids(sql('SELECT id FROM @'))).toEqual([]);
  });
});

test('an action that gives up waiting leaves the statement before it running', async () => {
  const { sql, hold, open, ids } = withTable();
  hold();
  const [queued, query] = [sql('INSERT INTO @ VALUES (1)'), sql('SELECT id FROM @')];
  for (const frame of [queued, query])
    expect(await failure(frame.collect({ timeoutMs: 1 }))).toMatchObject({ code: 'JOB_TIMEOUT' });
  open();
  expect(await ids(query)).toEqual([0]);
});

test('a script ends at its first error', async () => {
  const { session, path, sql, ids } = withTable();
  const script = 'INSERT INTO @ VALUES (1); INSERT INTO @ VALUES (1 div 0); INSERT INTO @ VALUES (3)';
  const error = await failure(session.execute(script.replaceAll('@', `delta.\`${path('t')}\``)));
  expect(error).toMatchObject({ code: 'DIVIDE_BY_ZERO' });
  expect(await ids(sql('SELECT id FROM @'))).toEqual([1]);
});
