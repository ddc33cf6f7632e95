import { DuckDBInstance } from '@duckdb/node-api';

export const quote = (text) => `'${text.replaceAll("'", "''")}'`;

export const connect = async (options) => (await DuckDBInstance.create(':memory:', options)).connect();

/** DuckDB parses an array cell faster as a list or as JSON, depending on the data. It gets both. */
const csvViews = (path) => [
  `FROM read_csv(${quote(path)}, types = {'xs': 'INTEGER[]'})`,
  `SELECT * REPLACE (from_json(xs, '["INTEGER"]') AS xs) FROM read_csv(${quote(path)})`,
];

/** The rows of a query over the file, which it knows as `written`. */
export async function queryFile(path, sql) {
  const connection = await connect();
  const result = await connection.runAndReadAll(`WITH written AS (FROM ${quote(path)}) ${sql}`);
  connection.closeSync();
  return result.getRowsJS().map((row) => row.map((value) => (typeof value === 'bigint' ? Number(value) : value)));
}

export async function open({ workload, files, twins, output, threads }) {
  const connection = await connect({ threads: String(threads) });
  const rows = async (sql) => (await connection.runAndReadAll(sql)).getRowsJS();
  // It reads Arrow files only through an extension, so it gets its best case: the same rows, already in memory.
  for (const [table, path] of Object.entries(twins ?? {}))
    await connection.run(`CREATE TABLE ${table} AS FROM ${quote(path)}`);
  for (const [table, path] of workload.isRelational ? Object.entries(files) : [])
    await connection.run(`CREATE VIEW ${table} AS FROM ${quote(path)}`);
  const [[table, path]] = Object.entries(files);
  const sources = {
    arrow: () => [undefined],
    parquet: () => [workload.isRelational ? undefined : `FROM ${quote(path)}`],
    json: () => [
      workload.schema
        ? `FROM read_ndjson(${quote(path)}, columns = ${workload.schema.duckdb})`
        : `FROM read_ndjson_objects(${quote(path)})`,
    ],
    csv: () => csvViews(path),
  }[workload.format]();
  const queries = sources.flatMap((source) =>
    workload.duckdb.map((sql) => (source ? `WITH ${table} AS NOT MATERIALIZED (${source}) ${sql}` : sql)),
  );
  const statement = (sql) => {
    if (output) return `COPY (${sql}) TO ${quote(output)} (FORMAT ${workload.writes})`;
    return workload.keepsTable ? `CREATE OR REPLACE TEMPORARY TABLE kept AS ${sql}` : sql;
  };
  return {
    spellings: queries.map((sql) => () => rows(statement(sql))),
    answer: (result) => (workload.keepsTable ? rows('SELECT sum(list_sum(ys)) FROM kept') : result),
    close: () => connection.closeSync(),
  };
}
