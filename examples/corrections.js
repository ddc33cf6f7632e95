// Late corrections are merged into a Delta table, whose earlier version stays readable.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSession } from 'partwise';

const session = createSession();
const table = mkdtempSync(join(tmpdir(), 'orders-'));
const orders = (rows) => session.fromRows(rows, 'id bigint, quantities array<int>');

await orders([
  { id: 1, quantities: [2, 1] },
  { id: 2, quantities: [5] },
]).write.delta(table);

orders([
  { id: 2, quantities: [4] },
  { id: 3, quantities: [1] },
]).createOrReplaceTempView('corrections');

await session.execute(`
  ALTER TABLE delta.\`${table}\` ADD CONSTRAINT positive CHECK (forall(quantities, q -> q > 0));
  MERGE INTO delta.\`${table}\` t USING corrections c ON t.id = c.id
  WHEN MATCHED THEN UPDATE SET *
  WHEN NOT MATCHED THEN INSERT *`);

console.log('As corrected:');
await session.read.delta(table).orderBy('id').show();
console.log('As first loaded:');
await session.read.delta(table, { versionAsOf: 0 }).orderBy('id').show();

await session.close();
rmSync(table, { recursive: true });
