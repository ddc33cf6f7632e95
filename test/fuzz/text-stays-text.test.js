import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { col, lit } from 'partwise/functions';
import { afterAll, expect, test, vi } from 'vitest';
import { FORMATS, testFolders } from '../formats/fixtures.js';
import { testSession } from '../sql-cases.js';

const session = testSession();
const newFolder = testFolders();

/** The source of each function compiled on this thread, which is where queries as small as these run. */
const compiled = [];
vi.stubGlobal(
  'Function',
  new Proxy(Function, {
    construct(target, args) {
      compiled.push(args.at(-1).replace(/^\/\/ \d+\n/, ''));
      return new target(...args);
    },
  }),
);
afterAll(() => vi.unstubAllGlobals());

const INHERITED = ['__proto__', 'constructor', 'toString', 'hasOwnProperty', 'then', 'toJSON', 'length'];
const PIECES = [
  ...'\'"`\\\n\r\u2028\u2029\0;,:.<>(){}$% é😀',
  '*/',
  '/*',
  '//',
  '--',
  '${',
  '$&',
  'throw 1',
  ...INHERITED,
];
const texts = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 }).map((pieces) => pieces.join(''));

const name = (text) => `\`${text.replaceAll('`', '``')}\``;
const string = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`;
const rows = (sql, parameters) => session.sql(sql, parameters).collect();
const own = (key, value) => Object.fromEntries([[key, value]]);

/** Each use gives the rows that it got, and those that it should have. */
const USES = {
  'a column name': async (text) => [
    await session
      .fromRows([own(text, 1), {}], `${name(text)} int`)
      .filter(`nvl(${name(text)}, 1) + 1 = 2`)
      .select(col(name(text)))
      .collect(),
    [own(text, 1), own(text, null)],
  ],
  'a field name': async (text) => [
    await session
      .fromRows([[[own(text, 1), {}]]], `xs array<struct<${name(text)}: int>>`)
      .selectExpr('xs', `transform(xs, x -> x.${name(text)} + 1) AS ys`, 'to_json(xs[0]) AS json')
      .collect(),
    [{ xs: [own(text, 1), own(text, null)], ys: [2, null], json: JSON.stringify(own(text, 1)) }],
  ],
  'an alias and a lambda variable': async (text) => [
    await rows(
      `SELECT transform(array(id), ${name(text)} -> ${name(text)} * 3) AS ${name(text)} FROM range(1, 2) ${name(`t${text}`)}`,
    ),
    [own(text, [3])],
  ],
  'a literal': async (text) => [
    await rows(`SELECT concat(${string(text)}, id) a, string(id) IN (${string(text)}, '') b, named_struct(${string(text)}, id) c,
      map(${string(text)}, id) d FROM range(1)`),
    [{ a: `${text}0`, b: false, c: own(text, 0), d: new Map([[text, 0]]) }],
  ],
  'a parameter': async (text) => [
    await rows(
      `SELECT IF(id = 0, :text, NULL) a, IDENTIFIER(:name) + 4 b FROM range(1) t(id), range(1) u(${name(text)})`,
      { text, name: name(text) },
    ),
    [{ a: text, b: 4 }],
  ],
  'a DataFrame literal and alias': async (text) => [
    await session
      .range(1)
      .select(lit(text).eq(col('id').cast('string')).as(text))
      .collect(),
    [own(text, false)],
  ],
  'a key of a JSON file, and its path': async (text) => {
    const path = join(newFolder(), `a${text.replace(/[/\0]/g, '')}.json`);
    writeFileSync(path, `${JSON.stringify(own(text, own(text, 1)))}\n`);
    return [
      await rows(`SELECT *, ${name(text)}.${name(text)} + 2 AS a FROM ${string(path)}`),
      [{ ...own(text, own(text, 1)), a: 3 }],
    ];
  },
};

/** Unlike equality, this tells an own `__proto__` from a prototype that was replaced. */
function shapeOf(value) {
  if (typeof value !== 'object' || value === null) return value;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  const kind = [Object, Array, Map].findIndex(({ prototype }) => prototype === Object.getPrototypeOf(value));
  return [kind, ...entries.map(([key, item]) => [key, shapeOf(item)])];
}

const forAllTexts = (numRuns, check) =>
  fc.assert(fc.asyncProperty(texts, check), { seed: 1, numRuns, examples: INHERITED.map((text) => [text]) });

test.each(Object.entries(USES))('%s changes neither the code nor the shape of the result', async (_, use) => {
  compiled.length = 0;
  await use('plain');
  const plain = new Set(compiled.splice(0));
  expect(plain.size).toBeGreaterThan(0);
  await forAllTexts(60, async (text) => {
    const [actual, expected] = await use(text);
    expect(shapeOf(actual)).toEqual(shapeOf(expected));
    expect(compiled.splice(0).filter((source) => !plain.has(source))).toEqual([]);
  });
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test.each(FORMATS)('names and values come back from a %s file', (format) =>
  forAllTexts(30, async (text) => {
    const path = join(newFolder(), `a.${format}`);
    const schema = `${name(text)} struct<${name(text)}: string>, b string`;
    const written = [{ ...own(text, own(text, text)), b: text }];
    await session.fromRows(written, schema).write[format](path);
    expect(shapeOf(await session.read[format](path, { schema, header: true }).collect())).toEqual(shapeOf(written));
  }),
);

test('text that reads like other types or arguments does not share their compiled code', async () => {
  const last = async (sql) => Object.values((await rows(`SELECT ${sql} FROM range(1)`))[0])[0];
  for (const separator of [',', ', ', "','", '","', "', '"]) {
    expect(await last("concat(id, 'a', 'b')")).toBe('0ab');
    expect(await last(`concat(id, ${string(`a${separator}b`)})`)).toBe(`0a${separator}b`);
  }
  const json = async (row, type) =>
    (
      await session
        .fromRows([[row]], `s ${type}`)
        .selectExpr('to_json(s) j')
        .collect()
    )[0].j;
  expect(await json({ a: 1, b: 2 }, 'struct<a: int, b: int>')).toBe('{"a":1,"b":2}');
  for (const field of ['a:int,b', 'a: INT, b', 'a`:int,`b']) {
    expect(await json(own(field, 1), `struct<${name(field)}: int>`)).toBe(JSON.stringify(own(field, 1)));
  }
});
