import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { col, forall } from 'partwise/functions';
import { afterAll, describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-check-'));
afterAll(() => rmSync(folder, { recursive: true }));

const file = join(folder, 'orders.csv');
writeFileSync(file, 'id,note,xs\n1,"two\nlines","[1,2]"\n2,,"[5,-1,0]"\n3,c,\n3,d,"[4,null]"\n');
const long = join(folder, 'long.csv');
writeFileSync(long, `id,note\n${Array.from({ length: 50_000 }, (_, id) => `${id},"a\nb"\n`).join('')}`);

describe.each([{}, { workers: 2, partitions: 5 }])('with %o', (options) => {
  const session = testSession(options);
  const orders = session.read.csv(file);
  const examplesOf = async (frame, rule, given) => (await frame.check(rule, given)).rules[0].examples;

  test('counts each outcome, and places a failure by file, line and element', async () => {
    expect(await orders.check({ positive: 'forall(xs, x -> x > 0)', known: col('id').isNotNull() })).toEqual({
      ok: false,
      strict: false,
      rowCount: 4,
      rules: [
        {
          name: 'positive',
          condition: 'forall(xs, x -> x > 0)',
          ok: false,
          passed: 1,
          failed: 1,
          nulls: 2,
          examples: [
            { file, line: 4, result: false, values: { xs: [5, -1, 0] }, element: { array: 'xs', index: 1, value: -1 } },
          ],
        },
        { name: 'known', ok: true, passed: 4, failed: 0, nulls: 0, examples: [] },
      ],
    });
  });

  test('NULL passes unless the check is strict', async () => {
    const rule = forall('xs', (x) => x.lt(9));
    expect((await orders.check(rule)).ok).toBe(true);
    expect(await examplesOf(orders, rule, { strict: true })).toEqual([
      { file, line: 5, result: null, values: { xs: null } },
      { file, line: 6, result: null, values: { xs: [4, null] }, element: { array: 'xs', index: 1, value: null } },
    ]);
  });

  test.each([
    ['forall(xs, x -> 5 / x > 0)', 'an element after the failing one would raise'],
    ['id > 0 AND forall(xs, x -> x > 0)', 'it is one side of AND'],
    ['xs IS NULL OR forall(xs, x -> x > :least)', 'it is one side of OR'],
  ])('finds the element of %s, where %s', async (rule) => {
    expect(await examplesOf(orders, rule, { parameters: { least: 0 } })).toMatchObject([
      { line: 4, element: { index: 1 } },
    ]);
  });

  test('follows a forall inside another', async () => {
    const frame = session.fromRows(
      [[[{ sizes: [1] }]], [[{ sizes: [] }, { sizes: [2, 3, 0] }]]],
      'items array<struct<sizes: array<int>>>',
    );
    expect(await examplesOf(frame, 'forall(items, i -> forall(i.sizes, s -> s > 0))')).toMatchObject([
      { row: 2, element: { array: 'items', index: 1, element: { array: '.sizes', index: 2, value: 0 } } },
    ]);
  });

  test('gives the first failures of rare and of common rules, in order', async () => {
    const { rules } = await session.read
      .csv(long)
      .check(['id % 20000 <> 9', 'id < 49999', 'id < 30000'], { examples: 2 });
    const lineOf = (id) => 2 + 2 * id;
    expect(rules.map(({ failed, examples }) => [failed, examples.map(({ line }) => line)])).toEqual([
      [3, [lineOf(9), lineOf(20009)]],
      [1, [lineOf(49999)]],
      [20000, [lineOf(30000), lineOf(30001)]],
    ]);
  });

  test('a rule may hold a window or a subquery', async () => {
    expect(await examplesOf(orders, 'count(*) OVER (PARTITION BY id) = 1')).toMatchObject([{ line: 5 }, { line: 6 }]);
    expect(await examplesOf(orders, 'id IN (FROM range(2, 9))')).toMatchObject([{ line: 2 }]);
  });

  test('numbers the rows of a binary file, and of a DataFrame that is no file', async () => {
    const path = join(folder, `orders-${options.partitions}.parquet`);
    await orders.write.parquet(path);
    const expected = { row: 2, result: false, values: { id: 2 } };
    expect(await examplesOf(session.read.parquet(path), 'id <> 2')).toEqual([{ file: path, ...expected }]);
    expect(await examplesOf(session.range(1, 9), 'id <> 2')).toEqual([expected]);
  });

  test('no rows break no rule', async () => {
    expect(await orders.limit(0).check('id < 0')).toMatchObject({ ok: true, rowCount: 0 });
  });

  test.each([
    ['id + 1', 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN'],
    ['count(*) > 0', 'MISSING_GROUP_BY'],
    ['idd > 0', 'UNRESOLVED_COLUMN.WITH_SUGGESTION'],
    [[], 'INVALID_PARAMETER_VALUE'],
  ])('the rule %j is an error', async (rule, code) => {
    await expect(orders.check(rule)).rejects.toMatchObject({ code });
  });
});
