import { PartwiseError } from '#planner/errors';
import { matchesNamePattern } from '#planner/literals/name-pattern';
import { databaseName } from '#planner/plan/found-tables';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { CATALOG_NAME, GLOBAL_DATABASE } from '#planner/settings';
import { STRING } from '#planner/types/data-type';
import { folderName } from '#worker/entry/warehouse';
import type { Catalog } from '../catalog.js';
import { columnRow, resultOf } from '../results.js';
import { partitionRows } from './change-table.js';
import { described, details, sortedPairs } from './describe.js';
import type { Command, StatementRun } from './statement-run.js';

const prefix = `${GLOBAL_DATABASE}.`;

const matching = (pattern?: string) => (name: string) => matchesNamePattern(name, pattern);

export const namesResult = (column: string, names: readonly string[], pattern?: string) =>
  resultOf(
    `${column} string not null`,
    names
      .filter(matching(pattern))
      .sort()
      .map((name) => [name]),
  );

export const temporaryViews = ({ views }: Catalog, pattern?: string) =>
  [...views.keys()]
    .filter((key) => !key.startsWith(prefix) && matchesNamePattern(key, pattern))
    .sort()
    .map((name) => ['', name, true]);

const relationColumns = (what: string) =>
  `namespace string not null, ${what}Name string not null, isTemporary boolean not null`;

function relationRows({ what, database: parts, pattern }: Omit<Command<'showRelations'>, 'kind'>, run: StatementRun) {
  const { contents, catalog, query } = run;
  const database = parts ? databaseName(parts) : query.settings.database;
  const isGlobal = database === GLOBAL_DATABASE;
  if (!isGlobal) contents.database(database);
  const names = isGlobal
    ? [...catalog.views.keys()].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length))
    : contents.entries.flatMap((each) =>
        each.database === database && [what, 'view'].includes(each.kind) ? each.name : [],
      );
  const own = names.filter(matching(pattern)).sort();
  return [...own.map((name) => [database, name, isGlobal]), ...temporaryViews(catalog, pattern)];
}

export const showRelations = (command: Command<'showRelations'>, run: StatementRun) =>
  resultOf(relationColumns(command.what), relationRows(command, run));

export async function showExtended(command: Command<'showExtended'>, run: StatementRun): Promise<UnresolvedPlan> {
  const rows: unknown[][] = [];
  for (const row of relationRows({ ...command, what: 'table' }, run)) {
    const table = await described(row.slice(0, 2).filter(Boolean).map(String), run);
    const facts = details(table).map(([key, value]) => `${key}: ${value}\n`);
    const columns = table.columns.map(
      (column) => ` |-- ${columnRow(column).slice(0, 2).join(': ')} (nullable = ${column.nullable})\n`,
    );
    rows.push([...row, [...facts, 'Schema: root\n', ...columns].join('')]);
  }
  return resultOf(`${relationColumns('table')}, information string not null`, rows);
}

export async function showProperties(
  { table, key }: Command<'showProperties'>,
  run: StatementRun,
): Promise<UnresolvedPlan> {
  const { properties, entry } = await described(table, run);
  const options = sortedPairs(entry?.kind === 'table' ? entry.options : {}).map(([name, value]) => [
    `option.${name}`,
    value,
  ]);
  const pairs = sortedPairs({ ...properties, ...Object.fromEntries(options) });
  const name = entry ? `${CATALOG_NAME}.${entry.database}.${entry.name}` : [table].flat().join('.');
  const missing = [key, `Table ${name} does not have property: ${key}`];
  return resultOf(
    'key string not null, value string not null',
    key === undefined ? pairs : [pairs.find(([each]) => each === key) ?? missing],
  );
}

export async function showPartitions(
  { table, partition }: Command<'showPartitions'>,
  run: StatementRun,
): Promise<UnresolvedPlan> {
  const {
    rows,
    definition: { partitionBy },
  } = await partitionRows(run.table(table), partition, run);
  if (partitionBy.length === 0)
    throw new PartwiseError(
      'INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY',
      'The table has no partition columns.',
    );
  const items = partitionBy.map((name): UnresolvedExpression => {
    const child: UnresolvedExpression = {
      kind: 'cast',
      child: { kind: 'name', parts: [name] },
      type: STRING,
      try: false,
    };
    return { kind: 'alias', child, names: [`of ${name}`] };
  });
  const values = await run.rowsOf({ kind: 'select', child: rows, items, distinct: true });
  const names = values.map((texts) =>
    texts.map((text, i) => folderName(partitionBy[i], text as string | null)).join('/'),
  );
  return namesResult('partition', names);
}
