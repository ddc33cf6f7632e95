import type { TableTarget } from '#planner/plan/catalog-command';
import type { ColumnDefinition, TableProperties } from '#planner/plan/table-change';
import { CATALOG_NAME } from '#planner/settings';
import { sizedTypeOf } from '#planner/sql/parse';
import { type DataType, quoteIfNeeded, quoteName, typeName } from '#planner/types/data-type';
import { described, sortedPairs } from './describe.js';
import type { StatementRun } from './statement-run.js';

const text = (value: string) => `'${value.replace(/['\\]/g, '\\$&')}'`;
const list = (items: readonly string[]) => `(\n  ${items.join(',\n  ')})`;
const words = (...each: (string | false | undefined)[]) => each.filter(Boolean).join(' ');
const commentOf = ({ comment }: { comment?: string }) => comment && `COMMENT ${text(comment)}`;

function pairs(clause: string, properties?: TableProperties) {
  const items = sortedPairs(properties).map((pair) => pair.map(text).join(' = '));
  return items.length > 0 && `${clause} ${list(items)}`;
}

function typeSql(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${typeSql(type.element)}>`;
  if (type.kind === 'map') return `MAP<${typeSql(type.key)}, ${typeSql(type.value)}>`;
  if (type.kind !== 'struct') return typeName(type).toUpperCase();
  return `STRUCT<${type.fields.map((each) => `${quoteIfNeeded(each.name)}: ${typeSql(each.type)}`).join(', ')}>`;
}

const columnSql = (column: ColumnDefinition) =>
  words(
    quoteIfNeeded(column.name),
    typeSql(sizedTypeOf(column)),
    !column.nullable && 'NOT NULL',
    column.defaultSql && `DEFAULT ${column.defaultSql}`,
    commentOf(column),
  );

/** The statement that would make the table or the view again. */
export async function createStatement(target: TableTarget, run: StatementRun): Promise<string> {
  if (typeof target !== 'string' && !run.filesOf(target)) run.relation(target);
  const table = await described(target, run);
  const { entry, columns, partitionBy, format, path = '', properties } = table;
  const name = entry ? [entry.database, entry.name].map(quoteIfNeeded).join('.') : `${format}.${quoteName(path)}`;
  const clauses =
    entry?.kind === 'view'
      ? [
          `CREATE VIEW ${name} ${list(columns.map((each) => words(quoteIfNeeded(each.name), commentOf(each))))}`,
          commentOf(table),
          pairs('TBLPROPERTIES', properties),
          `WITH SCHEMA ${entry.schemaMode}`,
          `AS ${entry.sql}`,
        ]
      : [
          `CREATE TABLE ${entry ? `${CATALOG_NAME}.` : ''}${name} ${list(columns.map(columnSql))}`,
          `USING ${format}`,
          pairs('OPTIONS', entry?.options),
          partitionBy.length > 0 && `PARTITIONED BY (${partitionBy.map(quoteIfNeeded).join(', ')})`,
          commentOf(table),
          entry?.location !== undefined && `LOCATION ${text(path)}`,
          pairs('TBLPROPERTIES', properties),
        ];
  return `${clauses.filter(Boolean).join('\n')}\n`;
}
