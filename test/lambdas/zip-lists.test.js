import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const session = testSession();

test('arrays_zip of columns pads the shorter lists, and is NULL where one is', async () => {
  const numbers = (id) => (id % 11 === 0 ? null : Array.from({ length: id % 4 }, (_, i) => (i === 1 ? null : id + i)));
  const words = (id) => Array.from({ length: id % 5 }, (_, i) => ({ word: `w${id + i}` }));
  const rows = Array.from({ length: 5000 }, (_, id) => [id, numbers(id), words(id)]);
  const frame = session.fromRows(rows, 'id int, a array<int>, b array<struct<word: string>>').filter('id % 3 > 0');
  const zip = (a, b) =>
    a && Array.from({ length: Math.max(a.length, b.length) }, (_, i) => ({ a: a[i] ?? null, b: b[i] ?? null }));
  expect(await frame.selectExpr('arrays_zip(a, b) AS z', 'arrays_zip(a, NULL) AS none').collect()).toEqual(
    rows.filter(([id]) => id % 3 > 0).map(([, a, b]) => ({ z: zip(a, b), none: null })),
  );
});
