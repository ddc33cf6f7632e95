import { join } from 'node:path';
import { seeded } from './random.js';
import { constant, MAP, PAIR } from './values.js';

export const COLUMNS = {
  i: 'int',
  j: 'int',
  l: 'bigint',
  d: 'double',
  m: 'decimal(10,2)',
  b: 'boolean',
  s: 'string',
  u: 'string',
  dt: 'date',
  ts: 'timestamp',
  xs: 'array<int>',
  ls: 'array<bigint>',
  ds: 'array<double>',
  ss: 'array<string>',
  xss: 'array<array<int>>',
  ps: `array<${PAIR}>`,
  p: PAIR,
  kv: MAP,
};

/** A table without edge values lets most queries get past ANSI's errors. Each also has a unique `id`. */
export const TABLES = [
  { name: 'calm', format: 'arrow', edgeShare: 0 },
  { name: 'wild', format: 'arrow', edgeShare: 0.35 },
  { name: 'in_json', format: 'json', edgeShare: 0.1 },
  { name: 'in_csv', format: 'csv', edgeShare: 0.1 },
  { name: 'in_parquet', format: 'parquet', edgeShare: 0.1 },
];

/** What the queries of `plans.js` read: small numbers that often match, one of them skewed, and one empty table. */
export const KEYED_VIEWS = {
  a: 'SELECT i % 3 AS k, nullif(id % 5, 4) AS o, j % 7 AS v FROM calm',
  b: 'SELECT if(id < 8, 2, i % 3) AS k, pmod(j, 6) AS o, i % 7 AS v FROM wild',
  c: 'SELECT j % 2 AS k, id AS o, i % 5 AS v FROM calm WHERE b',
  d: 'SELECT i AS k, id AS o, j AS v FROM wild WHERE id < 0',
};

const ROWS = 12;
const SCHEMA = ['id int', ...Object.entries(COLUMNS).map((column) => column.join(' '))].join(', ');
const pathOf = (folder, { name, format }) => join(folder, `${name}.${format}`);

export async function writeTables(session, folder, seed) {
  const random = seeded(seed);
  for (const table of TABLES) {
    const cells = () => Object.values(COLUMNS).map((type) => constant(random, type, table.edgeShare));
    const rows = random.times(ROWS, ROWS, (id) => `(${[id, ...cells()]})`);
    await session.sql(`VALUES ${rows} AS t(id, ${Object.keys(COLUMNS)})`).write[table.format](pathOf(folder, table));
  }
}

export function registerTables(session, folder) {
  for (const table of TABLES)
    session.read.schema(SCHEMA)[table.format](pathOf(folder, table)).createOrReplaceTempView(table.name);
  for (const [name, sql] of Object.entries(KEYED_VIEWS)) session.sql(sql).createOrReplaceTempView(name);
}
