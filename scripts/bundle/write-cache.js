// Runs a typical small job through each entry point, then saves what V8 has compiled.
import { writeFileSync } from 'node:fs';
import '../../dist/functions.js';
import { createSession } from '../../dist/index.js';
import { cache, entries, script } from '../../dist/load.cjs';

const QUERY = `SELECT region, count(*), sum(total), bool_and(forall(quantities, q -> q > 0)) AS valid
  FROM 'examples/data/orders.csv' WHERE id > 0 GROUP BY region ORDER BY region`;

const session = createSession();
session.read.csv('examples/data/orders.csv').createOrReplaceTempView('orders');
await session.sql('SELECT * FROM orders').collect();
await session.close();

process.argv.push('sql', QUERY);
entries.cli();
process.on('exit', () => writeFileSync(cache, script.createCachedData()));
