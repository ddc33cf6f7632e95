import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { col, forall, max } from 'partwise/functions';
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

  test('no rows break no row rule, but that is worth a warning', async () => {
    const codes = [];
    const report = await orders.limit(0).check('id < 0', { onWarning: ({ code }) => codes.push(code) });
    expect(report).toMatchObject({ ok: true, rowCount: 0, rules: [{ warning: 'There were no rows to test.' }] });
    expect(codes).toEqual(['NO_ROWS']);
  });

  test.each([
    [4, 'count(*) >= 4', true, { 'count(*)': 4 }],
    [0, 'count(*) >= 4', false, { 'count(*)': 0 }],
    [4, 'avg(int(note IS NULL)) < 0.01', false, { 'avg(int(note IS NULL))': 0.25 }],
    [4, 'count(DISTINCT id) = count_if(id > 0)', false, { 'count(DISTINCT id)': 3, 'count_if(id > 0)': 4 }],
    [4, 'max(id) = (SELECT max(id) FROM range(4))', true, { 'max(id)': 3 }],
    [0, 'bool_and(id > 0)', false, { 'bool_and(id > 0)': null }],
    [4, max('id').lt(9), true, { 'max(id)': 3 }],
  ])('on %i rows, the table rule %s is %s', async (rows, rule, ok, measured) => {
    const report = await orders.limit(rows).check([rule, 'id > 0']);
    expect(report).toMatchObject({ ok, rules: [{ ok, passed: Number(ok), measured }, { passed: rows }] });
  });

  test('a key shows the values that repeat, and where', async () => {
    const places = [5, 6].map((line) => ({ file, line }));
    const { rules } = await orders.check(['unique(id)', 'unique(id, note)', "note = 'c' OR unique(id)"]);
    expect(rules).toMatchObject([
      { passed: 2, failed: 2, nulls: 0, duplicates: [{ values: { id: 3 }, count: 2, places }], examples: places },
      { ok: true, passed: 3, failed: 0, nulls: 1, duplicates: [] },
      { failed: 1, examples: [{ line: 6 }] },
    ]);
    expect(await examplesOf(orders, 'unique(note)', { strict: true })).toMatchObject([{ line: 4, result: null }]);
  });

  test.each([
    ["note IN (VALUES ('c'))", [1, 2, 1]],
    ["note NOT IN (VALUES ('c'))", [2, 1, 1]],
    ["(id, note) IN (VALUES (3L, 'c'))", [1, 2, 1]],
  ])('a NULL key gives NULL in %s', async (rule, counts) => {
    const [{ passed, failed, nulls }] = (await orders.check(rule)).rules;
    expect([passed, failed, nulls]).toEqual(counts);
  });

  test.each([
    ['id < 3 ALLOW 2', true, { ok: true, failed: 2, allow: { rows: 2 }, condition: 'id < 3' }],
    ['id < 3 allow 1', false, { ok: false }],
    ['id < 3 ALLOW 50%', true, { ok: true, allow: { percent: 50 } }],
    ['id < 3 ALLOW 49.9 %', false, { ok: false }],
    ['id < 3 WARN', true, { ok: false, severity: 'warn', name: 'id < 3' }],
    ['unique(id) ALLOW 1% WARN -- for now', true, { ok: false, severity: 'warn', allow: { percent: 1 } }],
    ['id < 3 WARN ALLOW 2', true, { ok: true, severity: 'warn' }],
    ['count(*) > 9 WARN', true, { ok: false, severity: 'warn' }],
    ['id > warn', false, { condition: 'id > warn' }],
    ['id > warn WARN', true, { condition: 'id > warn' }],
    ['id < 3 AS warn', false, { name: 'warn' }],
  ])('with %s the check is %s', async (rule, ok, report) => {
    expect(await orders.withColumn('warn', col('id')).check(rule)).toMatchObject({ ok, rules: [report] });
  });

  test.each([
    ['id + 1', 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN'],
    ['id > avg(id)', 'MISSING_GROUP_BY'],
    ['count(*)', 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN'],
    ['count(*) > 0 ALLOW 1', 'INVALID_RULE'],
    ['id > 0 ALLOW 1.5', 'INVALID_RULE'],
    ['id > 0 ALLOW 101%', 'INVALID_RULE'],
    ['unique()', 'INVALID_RULE'],
    ['idd > 0', 'UNRESOLVED_COLUMN.WITH_SUGGESTION'],
    [[], 'INVALID_PARAMETER_VALUE'],
  ])('the rule %j is an error', async (rule, code) => {
    await expect(orders.check(rule)).rejects.toMatchObject({ code });
  });
});
