// Runs a few small jobs through each entry point, then saves what V8 has compiled.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import '../../dist/functions.js';
import { caches, openScript, sources } from '../../dist/load.cjs';
import { runSmallJobs, TYPICAL } from './small-jobs.js';

await runSmallJobs([TYPICAL, 'SELECT * FROM orders']);

process.argv.push('sql', "SELECT region, count(*) FROM 'examples/data/orders.csv' GROUP BY region ORDER BY region");
await import('../../dist/cli.js');

process.on('exit', () => {
  mkdirSync(caches);
  for (const name of readdirSync(sources).map((file) => basename(file, '.js')))
    writeFileSync(join(caches, name), openScript(name).script.createCachedData());
});
