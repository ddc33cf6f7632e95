// A name that every JavaScript object inherits must fare as any other unknown name does, in every table of names.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSession } from 'partwise';
import { expect, test } from 'vitest';
import { families } from '#planner/functions/families';
import { testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';
import { tokensOf } from './mutate.js';
import { QUERIES, TYPES, VIEWS } from './sql-seeds.js';

const session = testSession();
for (const view of VIEWS) session.sql(view);
const folder = testFolders()();
const csv = join(folder, 'a.csv');
writeFileSync(csv, 'a,b\n1,x\n');

/** Only these two survive a change to lower case. Each has a twin that no object inherits. */
const TWINS = [
  ['constructor', 'constructer'],
  ['__proto__', '__proty__'],
];

async function outcome(use, name) {
  try {
    return /native code|\[object /.test(JSON.stringify(await use(name))) ? 'a prototype' : 'result';
  } catch (error) {
    return error.name === 'PartwiseError' ? error.code : error.stack;
  }
}

async function expectAsTwins(use, label) {
  for (const [name, twin] of TWINS) {
    const expected = await outcome(use, twin);
    expect(expected, label).toMatch(/^(result|(?!INTERNAL)[A-Z_][\w.]+)$/);
    expect(await outcome(use, name), `${name} in ${label}`).toBe(expected);
  }
}

/** Puts the name in the place of each token that `spell` gives a spelling for. */
async function inEachPlace(sql, spell, run) {
  const tokens = tokensOf(sql);
  for (const [at, token] of tokens.entries()) {
    if (spell(token, '') === undefined) continue;
    const text = (name) => tokens.with(at, spell(token, name)).join(' ');
    await expectAsTwins((name) => run(text(name)), text('#'));
  }
}

test('as a string argument of each function', async () => {
  const examples = Object.values(families)
    .flatMap(Object.values)
    .flatMap(({ example }) => example?.[0] ?? []);
  for (const sql of examples) {
    await inEachPlace(
      /^(SELECT|WITH) /.test(sql) ? sql : `SELECT ${sql}`,
      (token, name) => (token.startsWith("'") ? `'${name}'` : undefined),
      (text) => session.sql(text).collect(),
    );
  }
});

test('as each word of the grammar', async () => {
  const queries = QUERIES.filter((sql) => /^(SELECT|WITH|FROM) /.test(sql));
  for (const sql of [...queries, ...TYPES.map((type) => `SELECT CAST(NULL AS ${type})`)]) {
    await inEachPlace(
      sql,
      (token, name) => (/^[a-z]\w+$/i.test(token) ? name : undefined),
      (text) => session.sql(text).schema(),
    );
  }
});

test.each([
  'SET #',
  'SET # = 1',
  'RESET #',
  'SET partwise.simd = #',
  "SET TIME ZONE '#'",
  'SELECT :#',
  "SELECT # 'a'",
  "SELECT INTERVAL '1 #'",
  "SELECT mask('a', # => 'b')",
  'SELECT /*+ #(u) */ 1 FROM u',
  "SELECT from_json('{}', 'a int', map('#', '#')), to_csv(struct(1), map('#', '#'))",
  "SELECT from_json('{}', 'a int', map('mode', '#'))",
  String.raw`SELECT 'a' RLIKE r'\p{#}'`,
  `SELECT get_json_object('{}', '$.#'), from_json('{}', '# string'), schema_of_json('{"#":1}')`,
  `SELECT * FROM #.\`${csv}\``,
  `SELECT * FROM '${csv}' WITH (# = 'a')`,
  'DESCRIBE FUNCTION #',
  'DROP VIEW #',
])('in %s', (sql) => expectAsTwins((name) => session.sql(sql.replaceAll('#', name), {}).collect(), sql));

const one = session.range(1);
let outputs = 0;
const output = (extension) => join(folder, `${outputs++}.${extension}`);

test.each(
  Object.entries({
    'a session option': (name) => createSession({ [name]: 1 }).close(),
    'a setting': (name) => createSession({ config: { [name]: 'a' } }).close(),
    'a unit of memory': (name) => createSession({ memoryLimit: `1${name}` }).close(),
    'a read option': (name) => session.read.csv(csv, { [name]: 'a' }).collect(),
    'an encoding': (name) => session.read.csv(csv, { encoding: name }).collect(),
    'a format': (name) => session.read.format(name).load(csv).collect(),
    'a file extension': (name) => one.write.save(output(name)),
    'a save mode': (name) => one.write.csv(output('csv'), { mode: name }),
    'a Parquet codec': (name) => one.write.parquet(output('parquet'), { compression: name }),
    'an Arrow codec': (name) => one.write.arrow(output('arrow'), { compression: name }),
    'a CSV codec': (name) => one.write.csv(output('csv'), { compression: name }),
    'a join type': (name) => one.join(one, 'id', name).collect(),
    'a form of int64': (name) => one.collect({ int64: name }),
    'a view': (name) => session.table(name).collect(),
  }),
)('as %s', (label, use) => expectAsTwins(use, label));
