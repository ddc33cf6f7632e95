// The two promises: what a release offered stays, and what it wrote still opens.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';
import { FILES, QUERY } from './stored-rows.js';
import { surfaceOf } from './surface.js';

const FIXTURES = 'test/fixtures/released';
const { readOptions, writeOptions, ...released } = JSON.parse(readFileSync(join(FIXTURES, 'surface.json'), 'utf8'));
const current = await surfaceOf(process.cwd());
const session = testSession();
const newFolder = testFolders();

test.each(Object.keys(released))('the released %s are all there', (kind) => {
  expect(released[kind].length).toBeGreaterThan(0);
  expect(released[kind].filter((name) => !current[kind].includes(name))).toEqual([]);
});

/** The names that are refused as unknown. An empty value may well be refused for itself. */
async function unknownOf(names, use) {
  const unknown = [];
  for (const name of names) await use(name).catch(({ message }) => /no option/.test(message) && unknown.push(name));
  return unknown;
}

test('the released file options are all known', async () => {
  const read = (name) => session.read.csv(join(FIXTURES, 'rows.csv'), { [name]: '' }).schema();
  const write = (name) => session.range(1).write.csv(join(newFolder(), 'out.csv'), { [name]: '' });
  expect(await unknownOf([...readOptions, 'mistyped'], read)).toEqual(['mistyped']);
  expect(await unknownOf([...writeOptions, 'mistyped'], write)).toEqual(['mistyped']);
});

const expected = session.sql(QUERY);
const SCHEMA = (await session.sql(`SELECT typeof(struct(*)) AS type FROM (${QUERY})`).first()).type.slice(7, -1);
const rowsOf = (frame) => frame.orderBy('id').selectExpr('to_json(struct(*)) AS text').collect();
const open = (path) => session.read.load(path, /\.(parquet|arrow)$/.test(path) ? {} : { schema: SCHEMA });

test.each(Object.keys(FILES))('%s opens whole', async (name) => {
  expect(await rowsOf(open(join(FIXTURES, name)))).toEqual(await rowsOf(expected));
});

test.each(Object.entries(FILES))('%s can be appended to', async (name, options) => {
  const path = join(newFolder(), name);
  cpSync(join(FIXTURES, name), path, { recursive: true });
  await expected.write.save(path, { ...options, mode: 'append' });
  expect(await rowsOf(open(path))).toEqual(await rowsOf(expected.unionAll(expected)));
});
