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
}
