import { join } from 'node:path';
import { expect, test } from 'vitest';
import { file, folder, local, spark } from './sessions.js';

const LINES = [
  '{"id":1,"tag":"a","items":[{"price":2.5,"sizes":[1,2]}]}',
  '{"id":2,"tag":null,"items":[{"price":"free"}]}',
  '{"id":2,"tag":"a","items":{"price":1}}',
  '{"id":null,"tag":"b","items":[]}',
];
const PLACES = new Set(['file', 'line', 'row', 'first']);

/** What both sessions make of the file, without the places. */
async function expectSame(path, action) {
  const withoutPlaces = (key, value) => (PLACES.has(key) ? undefined : value);
  const of = async (session, name) =>
    JSON.parse(JSON.stringify(await action(session.read.json(path), name), withoutPlaces));
  expect(await of(spark, 'spark')).toEqual(await of(local, 'local'));
}

test('a contract gives the same report, and splits the same rows', async () => {
  const rules = [
    'count(*) > 9',
    'unique(id) ALLOW 1',
    "tag IN (SELECT 'a' FROM range(1)) WARN",
    'forall(items, i -> i.price > 2)',
  ];
  const expectSchema = 'id int NOT NULL, items array<struct<price: decimal(5,2)>>';
  await expectSame(file('contract.jsonl', [...LINES, '{"id":'].join('\n')), (frame, name) => {
    const [passed, failed] = ['passed', 'failed'].map((side) => join(folder, `${name}-${side}`));
    const outputs = { passed: { path: passed, format: 'parquet' }, failed: { path: failed, format: 'parquet' } };
    return frame.check(rules, { expectSchema, ...outputs });
  });
}, 240_000);

test.each(['PERMISSIVE', 'DROPMALFORMED'])('%s counts the malformed records', async (mode) => {
  const frame = spark.read.json(file(`${mode}.jsonl`, [...LINES, '{"id":'].join('\n')), { mode });
  expect(await frame.check('count(id) > 0')).toMatchObject({ malformed: 1 });
});

test(
  'a profile is the same',
  () => expectSame(file('profiled.jsonl', LINES.join('\n')), (frame) => frame.profile()),
  240_000,
);
