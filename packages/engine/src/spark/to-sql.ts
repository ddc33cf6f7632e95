import { quoteName } from '#planner/types/data-type';
import { readValue } from '#worker/entry/rows';
import type { Backend, JobControl, Query, Rows } from '../backend/backend.js';
import type { DataSource } from './connect/messages.js';
import { type Config, splitConfig, USES } from './connect/remote-session.js';
import { LocalData } from './local-data.js';
import { printLiteral, printNames, printString } from './sql/print-literal.js';
import { configOf, type Declaration, type Statement, Translation, type View } from './translation.js';

/** What a session of Spark 4 is taken to have already. Its time zone is that of its machine, and so always stated. */
const SPARK_DEFAULTS: Config = {
  'spark.sql.ansi.enabled': 'true',
  'spark.sql.parser.escapedStringLiterals': 'false',
  'spark.sql.parser.quotedRegexColumnNames': 'false',
};

/** `backend` tells the schemas that some verbs depend on and reads the rows that are written out. */
export async function toSql(query: Query, backend: Backend, control: JobControl) {
  const translation = new Translation(query, new LocalData(query, backend.local, control), 'source_');
  const statement = await translation.translate((plan) => backend.schema({ ...query, plan }, control));
  const lines: string[] = [];
  const defined = new Set<View | Declaration>();
  let current = SPARK_DEFAULTS;

  const configure = (config: Config) => {
    const [settings, statements] = splitConfig(config, current);
    for (const key of Object.keys(current)) if (!(key in config) && key !== USES) lines.push(`RESET ${quoteName(key)}`);
    for (const [key, value] of Object.entries(settings))
      if (current[key] !== value)
        lines.push(
          `SET ${/^[\w.]+$/.test(key) ? key : quoteName(key)} = ${/^[\w./:+-]+$/.test(value) ? value : quoteName(value)}`,
        );
    lines.push(...statements);
    current = config;
  };
  const add = ({ sql, views, declarations = [] }: Statement, config: Config, head = '') => {
    for (const each of declarations) {
      if (!defined.has(each)) add(each, each.config ?? config);
      defined.add(each);
    }
    for (const view of views) if (!defined.has(view)) define(view, config);
    configure(config);
    lines.push(head + sql);
  };
  const define = (view: View, config: Config) => {
    defined.add(view);
    const head = `CREATE OR REPLACE TEMPORARY VIEW ${quoteName(view.name)} `;
    if (view.kind === 'query') add(view.statement, view.config ?? config, `${head}AS `);
    else
      add(
        { sql: view.kind === 'files' ? printSource(view.source) : `AS ${printRows(view.rows)}`, views: [] },
        config,
        head,
      );
  };
  add(statement, configOf(query.settings));
  return lines.join(';\n');
}

function printSource({ format, schema, options, paths }: DataSource): string {
  // SQL takes one path. Hadoop's braces may hold slashes, but not a scheme.
  const [root] = /^[^:]*:(?:\/\/[^/]*)?\//.exec(paths[0]) ?? [''];
  const path = paths.length === 1 ? paths[0] : `${root}{${paths.map((each) => each.slice(root.length))}}`;
  const pairs = Object.entries({ path, ...options }).map((pair) => pair.map(printString).join(' '));
  return `${schema ? `(${schema}) ` : ''}USING ${format} OPTIONS (${pairs.join(', ')})`;
}

function printRows({ schema, batches }: Rows): string {
  const rows = batches.flatMap(({ columns, length }) =>
    Array.from({ length }, (_, row) => schema.map(({ type }, i) => printLiteral(readValue(columns[i], row), type))),
  );
  const shown = rows.length > 0 ? rows : [schema.map(({ type }) => printLiteral(null, type))];
  const values = shown.map((row) => `(${row.join(', ')})`).join(', ');
  return `SELECT * FROM VALUES ${values} AS t(${printNames(schema.map(({ name }) => name))})${rows.length > 0 ? '' : ' LIMIT 0'}`;
}
