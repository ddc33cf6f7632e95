// Relational work: queries derived from TPC-H, whose results are not comparable with published TPC-H results.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DATA_FOLDER } from '../data-folder.js';
import { meanRatio, ms, times, timeTable } from '../report.js';
import { TABLES, tpchFile } from './data.js';
import { extraQueries } from './extra-queries.js';

const TARGET_MEAN = 0.6;
const TARGET_EACH = 0.3;

export async function run({ flags, runAll }) {
  if (!flags.queries) throw new Error('--suite tpch needs --queries DIR, a folder with q1.sql to q22.sql.');
  const folder = resolve(flags.data ?? join(DATA_FOLDER, 'tpch'));
  const common = {
    format: 'parquet',
    tables: TABLES,
    dataFile: (table) => tpchFile(folder, table),
    isRelational: true,
  };
  const standard = Array.from({ length: 22 }, (_, i) => {
    const sql = readFileSync(join(flags.queries, `q${i + 1}.sql`), 'utf8');
    return { ...common, id: `${i + 1}`, title: `q${i + 1}`, sql, duckdb: [sql], target: TARGET_EACH };
  });
  const extra = extraQueries.map((query) => ({ ...common, ...query, target: TARGET_MEAN }));
  const peers = flags.all ? ['duckdb', 'sail', 'spark'] : ['duckdb'];
  const queries = await runAll(standard, peers);
  return { queries, mean: meanRatio(queries), extra: await runAll(extra, peers) };
}

function summary({ queries, mean }) {
  const total = (engine) => ms(queries.reduce((sum, { engines }) => sum + engines[engine].ms, 0));
  const totals = Object.keys(queries[0].engines).map((engine) => `${engine} ${total(engine)}`);
  return `In all: ${totals.join(', ')}. Geometric mean: ${times(mean)} DuckDB; the target is ${TARGET_MEAN}×.`;
}

export const sections = (results) => [
  ...(results.queries.length > 0 ? [timeTable(results.queries), summary(results)] : []),
  ...(results.extra.length > 0 ? [timeTable(results.extra)] : []),
];
