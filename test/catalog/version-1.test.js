// The fixture is a warehouse as the first version of the layout has it. It must always open, and is never rewritten.
import { cpSync } from 'node:fs';
import { createSession } from 'partwise';
import { expect, test } from 'vitest';
import { rowsOf, testFolders } from '../formats/fixtures.js';
import { queryCases } from '../sql-cases.js';

const FIXTURE = 'test/fixtures/warehouse-1';
const newFolder = testFolders();

queryCases(
  [
    ['SHOW DATABASES', [['default'], ['sales']]],
    [
      'SELECT id, note, string(day) FROM orders',
      [
        [1, 'none', '2026-03-01'],
        [2, 'rush', '2026-03-02'],
      ],
    ],
    ['SELECT count(*) FROM orders VERSION AS OF 0', [[0]]],
    [
      'FROM sales.returns',
      [
        [1, 'ab ', 5, 'north'],
        [2, 'cde', 7, null],
      ],
    ],
    ['FROM sales.notes', [[1, 'a;b']]],
    ['FROM sales.late', [[2, 'rush', null]]],
    ['SELECT sales.twice(21)', [[42]]],
    ['SHOW TBLPROPERTIES sales.returns', [['team', 'ops']]],
  ],
  { warehouse: FIXTURE },
);

test('a copy takes changes, and keeps to what its tables declared', async () => {
  const warehouse = newFolder();
  cpSync(FIXTURE, warehouse, { recursive: true });
  const session = createSession({ warehouse });
  await session.execute(
    'INSERT INTO orders (id) VALUES 3; INSERT INTO sales.returns (id) VALUES 3; DROP TABLE sales.notes',
  );
  expect(await rowsOf(session.sql('SELECT note, fee FROM orders JOIN sales.returns USING (id) WHERE id = 3'))).toEqual([
    ['none', 5],
  ]);
  await expect(session.execute("INSERT INTO sales.returns (code) VALUES 'x'")).rejects.toThrow('NOT_NULL');
  await session.close();
});
