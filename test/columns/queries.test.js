// A query gives the same result under every encoding of the same data.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Dictionary, Field, Int32, List, Table, tableToIPC, Utf8, vectorFromArray } from 'apache-arrow';
import { expect, test } from 'vitest';
import { randomIntegers, testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';

const SEED = Number(process.env.PARTWISE_SEED ?? 1);
const RUNS = Number(process.env.PARTWISE_RUNS ?? 60);
const session = testSession({ workers: 2, partitions: 2, config: { 'partwise.simd': 'always' } });
const folder = testFolders()();

const random = randomIntegers(SEED);
const pick = (items) => items[random(items.length)];
const WORDS = ['ab', 'Ab', 'é7', 'a long word, past any inline prefix', null];
const row = (id) => ({
  id,
  word: pick(WORDS),
  digits: pick(['1', '02', '30', null]),
  n: pick([1, 2, 7, null]),
  tags: random(8) === 0 ? null : Array.from({ length: random(4) }, () => pick(WORDS)),
});
const rows = Array.from({ length: 600 }, (_, id) => row(id));
/** Between the real rows, and in their dictionaries, but always filtered out. Most expressions would raise on them. */
const padded = rows.flatMap((each) => (random(3) ? [each] : [{ ...row(-1), digits: 'x', n: 0 }, each]));

const SCHEMA = 'id int, word string, digits string, n int, tags array<string>';
const COLUMNS = 'id, word, digits, n, tags';

function arrowFile(name, source) {
  const words = (id) => new Dictionary(new Utf8(), new Int32(), id);
  const types = {
    id: new Int32(),
    word: words(0),
    digits: words(1),
    n: new Dictionary(new Int32(), new Int32(), 2),
    tags: new List(new Field('item', words(3), true)),
  };
  const vector = ([key, type]) => [
    key,
    vectorFromArray(
      source.map((each) => each[key]),
      type,
    ),
  ];
  writeFileSync(join(folder, name), tableToIPC(new Table(Object.fromEntries(Object.entries(types).map(vector)))));
  return session.read.arrow(join(folder, name));
}

async function parquet(name, source, options) {
  await session.fromRows(source, SCHEMA).write.parquet(join(folder, name), options);
  return session.read.parquet(join(folder, name), { schema: SCHEMA });
}

const ENCODED = {
  selection: session.fromRows(padded, SCHEMA).filter('id >= 0'),
  arrow: arrowFile('rows.arrow', rows),
  arrow_selection: arrowFile('padded.arrow', padded).filter('id >= 0'),
  parquet: await parquet('rows.parquet', rows),
  parquet_selection: (await parquet('padded.parquet', padded)).filter('id >= 0'),
  constants: await parquet('folders', rows, { partitionBy: ['word', 'n'] }),
};
for (const [name, frame] of Object.entries({ flat: session.fromRows(rows, SCHEMA), ...ENCODED }))
  frame.selectExpr(...COLUMNS.split(', ')).createOrReplaceTempView(name);

const of =
  (...forms) =>
  (depth) =>
    pick(depth === 0 ? forms.slice(0, 2) : forms)(Math.max(depth - 1, 0));
const text = of(
  () => 'word',
  () => 'digits',
  (d) => `lower(${text(d)})`,
  (d) => `concat(${text(d)}, ${text(d)})`,
  (d) => `coalesce(${text(d)}, 'none')`,
  (d) => `if(${condition(d)}, ${text(d)}, 'else')`,
  (d) => `try_element_at(${list(d)}, 1)`,
  (d) => `string(${number(d)})`,
);
const number = of(
  () => 'n',
  () => 'int(digits)',
  (d) => `length(${text(d)})`,
  (d) => `(${number(d)} + 14 div n)`,
  (d) => `size(${list(d)})`,
  () => 'id % 5',
);
const list = of(
  () => 'tags',
  () => "split(word, 'b')",
  (d) => `transform(${list(d)}, t${d} -> upper(t${d}))`,
  (d) => `filter(${list(d)}, t${d} -> t${d} <> ${text(0)})`,
  (d) => `array_sort(array_distinct(${list(d)}))`,
);
const condition = of(
  () => "word LIKE 'a%'",
  () => 'n IS NULL',
  (d) => `${text(d)} < ${text(d)}`,
  (d) => `${number(d)} IN (2, 3)`,
  (d) => `(${condition(d)} ${pick(['AND', 'OR'])} NOT ${condition(d)})`,
  (d) => `${pick(['exists', 'forall'])}(${list(d)}, t${d} -> length(t${d}) = 2)`,
  (d) => `array_contains(${list(d)}, 'ab')`,
);
const key = () => pick([text, text, number, list, condition])(random(3));

const SHAPES = [
  () => `SELECT id, ${key()} AS a, ${key()} AS b FROM $ WHERE ${condition(2)}`,
  () =>
    `SELECT ${key()} AS a, ${key()} AS b, count(*) AS c, max(${text(1)}) AS d, sum(${number(1)}) AS e FROM $ GROUP BY 1, 2`,
  () => `SELECT ${text(1)} AS a, count(DISTINCT ${key()}) AS b, array_sort(collect_list(word)) AS c FROM $ GROUP BY 1`,
  () => `SELECT tag, word, count(*) AS c FROM $ LATERAL VIEW OUTER explode(${list(1)}) AS tag GROUP BY 1, 2`,
  () => `SELECT id, rank() OVER (PARTITION BY ${key()} ORDER BY ${text(1)}) AS a FROM $`,
  () => `SELECT id, tags FROM $ ORDER BY ${key()} DESC, id LIMIT 40`,
  () => `SELECT l.*, r.* FROM (SELECT id, tags, ${text(1)} AS k FROM $ WHERE id < 99) l ${pick(['', 'LEFT', 'FULL'])}
         JOIN (SELECT id AS other, n, ${text(1)} AS j FROM $ WHERE id % 50 = 0) r ON k ${pick(['=', '<=>'])} j`,
];

const outcome = (sql, view) =>
  session
    .sql(sql.replaceAll('$', view))
    .collect()
    .then((found) => found.map((each) => JSON.stringify(each)).sort());

test.each(Array.from({ length: RUNS }, () => pick(SHAPES)()))('%s', async (sql) => {
  const expected = await outcome(sql, 'flat');
  for (const view of Object.keys(ENCODED)) expect(await outcome(sql, view), view).toEqual(expected);
});

test.each(['arrow', 'parquet'])('the dictionaries of %s reach the expressions', async (view) => {
  expect(await session.sql(`SELECT md5(word) FROM ${view} WHERE id > 9`).explain({ analyze: true })).toContain(
    'per entry',
  );
});
