// `expectSchema`, and splitting the rows between `passed` and `failed`.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineSchema } from 'partwise';
import { afterAll, describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const folder = mkdtempSync(join(tmpdir(), 'partwise-contract-'));
afterAll(() => rmSync(folder, { recursive: true }));

const session = testSession({ workers: 2, partitions: 3 });
const at = (name) => join(folder, name);
function load(name, lines, options) {
  writeFileSync(at(name), `${lines.join('\n')}\n`);
  return session.read.load(at(name), options);
}

const Order = defineSchema('id int NOT NULL, day date, items array<struct<qty: int NOT NULL, price: decimal(5,2)>>');
const ORDERS = [
  '{"id":1,"day":"2024-01-31","items":[{"qty":1,"price":2.5}],"note":"a"}',
  '{"id":2,"day":"soon","items":[{"qty":1,"price":1},{"qty":1,"price":"free"}]}',
  '{"id":null,"items":[{"price":1}]}',
  '{"id":4.5,"items":{"qty":1}}',
  '{"id":5,"items":[{"qty":0,"price":1}]}',
];

async function problemsOf(frame, expectSchema) {
  const [{ problems }] = (await frame.check([], { expectSchema })).rules;
  return problems.map(({ path, kind, examples }) => [path, kind, ...examples.map(({ line, row }) => line ?? row)]);
}

describe('expectSchema', () => {
  test('places each value that does not fit, and each NULL, at any depth', async () => {
    const orders = load('orders.jsonl', ORDERS);
    expect(await problemsOf(orders, Order)).toEqual([
      ['id', 'null', 3],
      ['id', 'type', 4],
      ['day', 'type', 2],
      ['items', 'type', 4],
      ['items[].qty', 'null', 3],
      ['items[].price', 'type', 2],
    ]);
    const { ok, rules } = await orders.check('forall(items, i -> i.qty > 0)', { expectSchema: Order });
    expect(ok).toBe(false);
    expect(rules).toMatchObject([{ name: 'schema', passed: 2, failed: 3, unlisted: ['note'] }, { failed: 1 }]);
    expect(rules[0].problems.at(-1).examples[0].element).toMatchObject({ array: 'items', index: 1 });
  });

  test.each([
    ['a bigint, s struct<x: int>, m map<string, bigint>', []],
    ['A tinyint', [['A', 'type', 2]]],
    ['a string', [['a', 'type', 1, 2]]],
    ['b int', [['b', 'missing']]],
    ['s struct<z: int>', [['s.z', 'missing']]],
    ['s struct<x: int NOT NULL>', []],
    ['m map<string, int>', [['m{value}', 'type', 2]]],
  ])('holds typed data to %s', async (ddl, problems) => {
    const rows = "(1, named_struct('x', 1, 'y', 2), map('k', 1D)), (300, NULL, map('k', 3e9))";
    expect(await problemsOf(session.sql(`FROM VALUES ${rows} AS t(a, s, m)`), ddl)).toEqual(problems);
  });

  test('sees a stray value far beyond the sample', async () => {
    const lines = ['id,n', ...Array.from({ length: 30_000 }, (_, id) => `${id},1`), '7,many'];
    const frame = load('long.csv', lines, { sampleSize: 2000 });
    for (const each of [frame, frame.filter('id > 0')])
      expect(await problemsOf(each, 'id int, n int')).toEqual([['n', 'type', 30_002]]);
  });
});

test.each(['empty.jsonl', 'empty.csv'])(
  '%s has too few rows, and no columns unless they are expected',
  async (name) => {
    writeFileSync(at(name), '');
    const frame = session.read.load(at(name));
    expect(await frame.check('count(*) > 0')).toMatchObject({ ok: false, rowCount: 0 });
    expect(await frame.check('id > 0', { expectSchema: Order })).toMatchObject({ ok: true, rowCount: 0 });
    await expect(frame.check('id > 0')).rejects.toMatchObject({ code: 'UNABLE_TO_INFER_SCHEMA' });
  },
);

describe('passed and failed', () => {
  const outputs = { passed: at('good.parquet'), failed: at('bad.jsonl') };
  const rowsIn = (path) => session.read.load(path).collect();
  const failedRows = () => readFileSync(outputs.failed, 'utf8').trim().split('\n').map(JSON.parse);
  const RAGGED = ['id,n', '1,5', '2,-1', '3,4,"extra"', '4,', '4,200', '6,200'];

  test('every record lands in one of the two, again and again', async () => {
    const rules = { sign: 'n > 0 ALLOW 1', key: 'unique(id) ALLOW 2', small: 'n < 100 WARN', some: 'count(*) > 0' };
    for (const _ of [1, 2]) {
      const report = await load('ragged.csv', RAGGED).check(rules, outputs);
      expect(report).toMatchObject({ ok: false, rowCount: 5, malformed: 1, written: { passed: 2, failed: 4 } });
      expect(report.rules.filter(({ ok }) => !ok).map(({ name }) => name)).toEqual(['small', 'well-formed']);
    }
    expect(await rowsIn(outputs.passed)).toEqual([
      { id: 1, n: 5 },
      { id: 6, n: 200 },
    ]);
    const rest = { _file: at('ragged.csv'), _corrupt_record: null };
    expect(failedRows()).toEqual([
      { ...rest, id: 2, n: -1, _rules: ['sign'], _line: 3 },
      { ...rest, id: null, n: null, _rules: ['well-formed'], _line: 4, _corrupt_record: '3,4,"extra"' },
      { ...rest, id: 4, n: null, _rules: ['key'], _line: 5 },
      { ...rest, id: 4, n: 200, _rules: ['key', 'small'], _line: 6 },
    ]);
  });

  test('passed rows have the expected types, and failed ones their own values', async () => {
    const frame = load('orders.jsonl', [...ORDERS, '{"id":']);
    const report = await frame.filter('id IS DISTINCT FROM 5').check([], { ...outputs, expectSchema: Order });
    expect(report.written).toEqual({ passed: 1, failed: 4 });
    expect(await rowsIn(outputs.passed)).toEqual([
      { id: 1, day: '2024-01-31', items: [{ qty: 1, price: '2.50' }], note: 'a' },
    ]);
    expect(failedRows()).toMatchObject([{ day: 'soon' }, { id: null }, { id: 4.5 }, { _corrupt_record: '{"id":' }]);
  });

  test('text that is expected as text, or as a long decimal, keeps its digits', async () => {
    const frame = load('codes.csv', ['code,amount', '1.50,0.1234567890123456789']);
    await frame.check([], { ...outputs, expectSchema: 'code string, amount decimal(30,19)' });
    expect(await rowsIn(outputs.passed)).toEqual([{ code: '1.50', amount: '0.1234567890123456789' }]);
  });

  test('a value that a given schema refuses is malformed', async () => {
    const report = await load('typed.csv', ['id', '1', 'x'], { schema: 'id int' }).check('id > 0', outputs);
    expect(report).toMatchObject({ ok: false, malformed: 1, written: { passed: 1, failed: 1 } });
  });

  test('a Delta table collects the failed rows of several checks', async () => {
    const failed = { path: at('quarantine'), format: 'delta', mode: 'append' };
    for (const _ of [1, 2]) await load('ragged.csv', RAGGED).check('n > 0', { failed });
    const rows = await session.read.format('delta').load(failed.path).orderBy('_line').collect();
    expect(rows.map(({ _line }) => _line)).toEqual([3, 3, 4, 4]);
  });

  test('rows that come from no file have no place', async () => {
    await session.range(3).check(['id > 0', 'now() >= current_date'], outputs);
    expect(failedRows()).toEqual([{ id: 0, _rules: ['id > 0'], _file: null, _line: null }]);
  });

  test.each([
    ['DROPMALFORMED', 5],
    ['PERMISSIVE', 6],
  ])('%s counts the malformed records in the report', async (mode, rowCount) => {
    const report = await load('ragged.csv', RAGGED, { mode }).check('count(*) > 0');
    expect(report).toMatchObject({ ok: true, rowCount, malformed: 1 });
  });

  test.each([
    ['rand() < 0.5', outputs, 'INVALID_RULE'],
    ['id > 0', { passed: at('same.csv'), failed: at('same.csv') }, 'INVALID_PARAMETER_VALUE'],
    ['id > 0', { failed: at('ragged.csv') }, 'INVALID_PARAMETER_VALUE'],
    ['id > 0', { passed: outputs.passed }, 'MALFORMED_RECORD_IN_PARSING'],
  ])('%s with %o is refused', async (rule, options, code) => {
    await expect(load('ragged.csv', RAGGED).check(rule, options)).rejects.toMatchObject({ code });
  });
});
