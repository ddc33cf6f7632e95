// Paths that only batches of many rows take, each against plain JavaScript over the same seeded rows.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const session = testSession();
const simd = testSession({ config: { 'partwise.simd': 'always' } });

const orNull = (values) => fc.option(values, { freq: 6 });
const double = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.constantFrom(Number.NaN, Infinity, -Infinity, 0.5));
const list = (element) =>
  orNull(fc.oneof(fc.array(element), fc.array(orNull(element), { maxLength: 40, size: 'max' })));
const row = fc.record({
  ok: orNull(fc.boolean()),
  n: fc.oneof(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), fc.bigInt({ min: -(2n ** 33n), max: 2n ** 33n })),
  x: double,
  xs: list(fc.integer({ min: -99, max: 99 })),
  ds: list(double),
});
const tables = fc.array(row, { minLength: 64, maxLength: 1500, size: 'max' });

/** Spark's order, in which NaN is the greatest number. */
const rank = (value) => (Number.isNaN(value) ? 1e9 : Math.max(-1e8, Math.min(1e8, value)));
const sorted = (values) => values.filter((value) => value !== null).sort((a, b) => rank(a) - rank(b));
const nulls = (values) => values.filter((value) => value === null);

test.each([
  ['SELECT id FROM t WHERE ok', (rows) => rows.filter(({ ok }) => ok).map(({ id }) => [id])],
  [
    'SELECT min(n), max(n), min(x), max(x) FROM t',
    (rows) => {
      const longs = rows.map(({ n }) => n).sort((a, b) => Number(a - b));
      const doubles = sorted(rows.map(({ x }) => x));
      return [[longs[0], longs.at(-1), doubles[0], doubles.at(-1)]];
    },
  ],
  ['SELECT id, explode(xs) FROM t', (rows) => rows.flatMap(({ id, xs }) => (xs ?? []).map((x) => [id, x]))],
  [
    'SELECT id, explode(IF(ok, xs, NULL)) FROM t',
    (rows) => rows.flatMap(({ id, ok, xs }) => ((ok && xs) || []).map((x) => [id, x])),
  ],
  [
    'SELECT array_sort(ds), sort_array(ds, false) FROM t',
    (rows) =>
      rows.map(({ ds }) => (ds ? [sorted(ds), sorted(ds).reverse()].map((xs) => [...xs, ...nulls(ds)]) : [null, null])),
  ],
  [
    'SELECT zip_with(xs, ds, (a, b) -> coalesce(b, a)) FROM t',
    (rows) =>
      rows.map(({ xs, ds }) => [xs && ds && (xs.length > ds.length ? xs : ds).map((_, i) => ds[i] ?? xs[i] ?? null)]),
  ],
])('%s', async (sql, model) => {
  const property = fc.asyncProperty(tables, async (table) => {
    const rows = table.map((each, id) => ({ id, ...each }));
    const schema = 'id int, ok boolean, n bigint, x double, xs array<int>, ds array<double>';
    session.fromRows(rows, schema).createOrReplaceTempView('t');
    expect((await session.sql(sql).collect({ int64: 'bigint' })).map(Object.values)).toEqual(model(rows));
  });
  await fc.assert(property, { seed: 24, numRuns: 12 });
});

test('zip_with raises for an element after the one that settles its consumer, and spares a NULL array', async () => {
  const zipped = (left, right) => `zip_with(${left}, ${right}, (a, b) -> a DIV b)`;
  const settled = session.sql(`SELECT exists(${zipped('array(1, 1)', 'array(1, id)')}, x -> x = 1) FROM range(1)`);
  await expect(settled.collect()).rejects.toMatchObject({ code: 'DIVIDE_BY_ZERO' });
  const spared = session.sql(`SELECT ${zipped('IF(id = 0, NULL, array(1))', 'array(1 DIV id)')} AS z FROM range(2)`);
  expect(await spared.collect()).toEqual([{ z: null }, { z: [1] }]);
});

test.each([1, 7, 300, 4999])('exists finds one deciding element in %i rows, among empty arrays', async (period) => {
  const rows = Array.from({ length: 10_000 }, (_, id) => ({
    id,
    xs: Array.from({ length: id % 5 }, (_, i) => (id % period === 0 && i === id % 3 ? -1 : i)),
  }));
  simd.fromRows(rows, 'id int, xs array<int>').createOrReplaceTempView('t');
  const found = await simd.sql('SELECT id FROM t WHERE exists(xs, x -> x < 0)').collect();
  expect(found).toEqual(rows.filter(({ xs }) => xs.includes(-1)).map(({ id }) => ({ id })));
});
