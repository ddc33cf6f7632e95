import { DuckDBInstance } from '@duckdb/node-api';

export const quote = (text) => `'${text.replaceAll("'", "''")}'`;

export const connect = async (options) => (await DuckDBInstance.create(':memory:', options)).connect();

/** DuckDB parses an array cell faster as a list or as JSON, depending on the data. It gets both. */
const csvViews = (path) => [
  `FROM read_csv(${quote(path)}, types = {'xs': 'INTEGER[]'})`,
  `SELECT * REPLACE (from_json(xs, '["INTEGER"]') AS xs) FROM read_csv(${quote(path)})`,
];

export async function open({ workload, files, twins, threads }) {
  const connection = await connect({ threads: String(threads) });
  const rows = async (sql) => (await connection.runAndReadAll(sql)).getRowsJS();
  // It reads Arrow files only through an extension, so it gets its best case: the same rows, already in memory.
  for (const [table, path] of Object.entries(twins ?? {}))
    await connection.run(`CREATE TABLE ${table} AS FROM ${quote(path)}`);
  const sources = { arrow: () => [undefined], parquet: (path) => [`FROM ${quote(path)}`], csv: csvViews }[
    workload.format
  ](files.orders);
  const queries = sources.flatMap((source) =>
    workload.duckdb.map((sql) => (source ? `WITH orders AS NOT MATERIALIZED (${source}) ${sql}` : sql)),
  );
  return {
    spellings: queries.map(
      (sql) => () => rows(workload.keepsTable ? `CREATE OR REPLACE TEMPORARY TABLE kept AS ${sql}` : sql),
    ),
    answer: (result) => (workload.keepsTable ? rows('SELECT sum(list_sum(ys)) FROM kept') : result),
    close: () => connection.closeSync(),
  };
}
