// Runs a few small jobs through each entry point, then saves what V8 has compiled.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import '../../dist/functions.js';
import { caches, openScript, sources } from '../../dist/load.cjs';
import { runSmallJobs, TYPICAL } from './small-jobs.js';

/** Enough rows for the loops that short batches do without, with the types that inference meets most. */
const row = (i) =>
  `${i},${i % 9},${2 ** 40 + i},${i / 4},word ${i},2024-01-0${1 + (i % 9)},"[{""n"":${i},""x"":0.5}]"\n`;
const folder = mkdtempSync(join(tmpdir(), 'partwise-build-'));
const file = join(folder, 'rows.csv');
writeFileSync(file, `id,code,total,price,name,day,items\n${Array.from({ length: 300 }, (_, i) => row(i)).join('')}`);
await runSmallJobs([TYPICAL, 'SELECT * FROM orders', 'SELECT code, count(*) FROM varied GROUP BY code'], {
  varied: file,
});
rmSync(folder, { recursive: true });

process.argv.push('sql', "SELECT region, count(*) FROM 'examples/data/orders.csv' GROUP BY region ORDER BY region");
await import('../../dist/cli.js');

process.on('exit', () => {
  mkdirSync(caches);
  for (const name of readdirSync(sources).map((file) => basename(file, '.js')))
    writeFileSync(join(caches, name), openScript(name).script.createCachedData());
});
