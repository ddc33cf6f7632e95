// npm run test:formats -- DIR
// Checks the public test files in DIR/arrow (apache/arrow-testing), DIR/parquet (apache/parquet-testing), DIR/csv
// (maxogden/csv-spectrum) and DIR/delta (Delta Lake's golden tables) against their right answers. Those of Parquet come from pyarrow.
import { deepStrictEqual, rejects } from 'node:assert';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { createSession } from 'partwise';
import { check, expectColumns, python, report } from './checks.js';
import { exactColumn } from './exact-values.js';
import { hasSparkType, integrationColumn } from './integration-json.js';

const [folder] = process.argv.slice(2);
if (folder === undefined) {
  console.error('Usage: npm run test:formats -- DIR');
  process.exit(2);
}
if (!existsSync(folder)) {
  console.log(`Skipped: there is no folder ${folder}.`);
  process.exit(0);
}

const sessions = [createSession(), createSession({ workers: 2, partitions: 3 })];

/** Checks each file in place and on the pool, against what `answersFor` gives. */
async function checkFiles(format, ending, answersFor, verify) {
  for (const name of readdirSync(join(folder, format)).filter((each) => ending.test(each))) {
    const path = join(folder, format, name);
    await check(path, async () => {
      const answers = answersFor(path.replace(ending, ''), path);
      for (const session of sessions) await verify(session, path, answers);
    });
  }
}

await checkFiles(
  'arrow',
  /\.(arrow_file|stream)$/,
  (stem) => JSON.parse(gunzipSync(readFileSync(`${stem}.json.gz`))),
  async (session, path, json) => {
    const frame = session.read.load(path);
    deepStrictEqual(
      await frame.count(),
      json.batches.reduce((sum, { count }) => sum + count, 0),
    );
    for (const [index, field] of json.schema.fields.entries()) {
      if (hasSparkType(field)) await expectColumns(frame, { [field.name]: integrationColumn(json, index) });
      else await rejects(exactColumn(frame, field.name), { message: new RegExp(`${field.name}.*${field.type.name}`) });
    }
  },
);

await checkFiles(
  'parquet',
  /\.parquet$/,
  (_, path) => JSON.parse(python('exact_values.py', path)),
  async (session, path, columns) => {
    await expectColumns(session.read.load(path), columns);
    const expected = path.replace(/\.parquet$/, '_expect.csv');
    if (!existsSync(expected)) return;
    const cells = async (frame) =>
      (await frame.collect()).map((row) => Object.values(row).map((cell) => String(cell ?? '')));
    deepStrictEqual(await cells(session.read.load(path)), await cells(session.read.csv(expected)));
  },
);

await checkFiles(
  'csv',
  /\.csv$/,
  (stem, path) => {
    const answers = readFileSync(`${stem}.json`, 'utf8');
    if (!answers.includes('\\r\\n') || readFileSync(path).includes('\r')) return JSON.parse(answers);
    console.log(`Note: ${path} has lost the carriage returns that its answers hold, so line feeds are expected.`);
    return JSON.parse(answers.replaceAll('\\r\\n', '\\n'));
  },
  async (session, path, rows) => {
    const schema = Object.keys(rows[0]).map((name) => `\`${name}\` string`);
    deepStrictEqual(await session.read.csv(path, { header: true, schema: schema.join() }).collect(), rows);
  },
);

const sortedRows = async (frame) =>
  (await frame.collect({ int64: 'bigint' }))
    .map((row) => inspect(row, { depth: null, sorted: true, maxArrayLength: null, maxStringLength: null }))
    .sort();

await checkFiles(
  'delta',
  /$/,
  (stem) => join(stem, 'expected'),
  async (session, path, expected) => {
    const table = session.read.load(join(path, 'delta'));
    if (!existsSync(expected)) return rejects(table.collect(), { code: /^DELTA_/ });
    const rows = await sortedRows(session.read.parquet(expected));
    deepStrictEqual(await sortedRows(table), rows);
    deepStrictEqual(await table.count(), rows.length);
  },
);

for (const session of sessions) await session.close();
report();
