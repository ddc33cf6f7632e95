// CREATE TABLE and ALTER TABLE, and reading back what they declared.
import { PartwiseError } from '#planner/errors';
import {
  alteredColumns,
  selectedColumns,
  type TableDefinition,
  type TableProperties,
} from '#planner/plan/table-change';
import { parseExpression } from '#planner/sql/parse';
import type { TableContext } from '../table.js';
import { MAX_ID } from './column-mapping.js';
import type { Command } from './commands.js';
import { defaultOf, selectStrictly } from './conform-rows.js';
import { checkWriterFeatures, raiseProtocol } from './features.js';
import { declaredFields } from './fit-schema.js';
import { Log } from './log.js';
import { CONSTRAINT_PREFIX, checkedProperties, FEATURE_PREFIX, mappingMode, storedKey } from './properties.js';
import { replay } from './replay.js';
import { metadataOf, tableColumns } from './schema.js';
import type { Transaction } from './transaction.js';
import { define, putRows } from './write.js';

export async function readDefinition(path: string, context: TableContext): Promise<TableDefinition> {
  const log = await Log.at(path, context);
  const state = await replay(log, await log.listExisting());
  const { all, partitionBy } = tableColumns(log, state);
  const { [MAX_ID]: _, ...properties } = state.metaData.configuration ?? {};
  return {
    columns: all.map(({ json, physicalName, ...column }) => ({ ...column, nullable: json.nullable !== false })),
    partitionBy: partitionBy.map(({ name }) => name),
    comment: state.metaData.description ?? undefined,
    properties,
  };
}

export async function create(transaction: Transaction, command: Command<'create'>): Promise<void> {
  const { log, queries, state } = transaction;
  const { content, partitionBy, comment, properties = {}, ifExists } = command;
  if (state.version >= 0 && ifExists === 'ignore') return;
  if (state.version >= 0 && ifExists === 'error') throw log.error('TABLE_OR_VIEW_ALREADY_EXISTS', 'exists already');
  transaction.remove(transaction.files);
  transaction.alter({ description: comment });
  configure(transaction, {}, properties);
  const fields =
    'rows' in content
      ? declaredFields(selectedColumns(await queries.schema(content.rows)))
      : declaredFields(content.columns);
  define(transaction, fields, partitionBy);
  await tryDefaults(transaction);
  await ('rows' in content ? putRows(transaction, content.rows, false) : tryWriting(transaction));
}

async function tryDefaults({ columns, queries }: Transaction): Promise<void> {
  const defaulted = columns.all.filter(({ defaultSql }) => defaultSql !== undefined);
  if (defaulted.length > 0)
    await queries.rows(selectStrictly({ kind: 'oneRow' }, defaulted, defaultOf, queries.settings));
}

/** Whatever a write would refuse in the table's columns and constraints is refused now. */
export const tryWriting = (transaction: Transaction) => putRows(transaction, transaction.scan([]), false);

export async function addColumns(transaction: Transaction, { columns }: Command<'addColumns'>): Promise<void> {
  const { log, columns: own } = transaction;
  for (const { name, nullable, defaultSql } of columns) {
    const refused = (code: string, what: string) =>
      log.error(code, `cannot gain ${name} with ${what}, since the rows that it has would read as NULL`);
    if (own.all.some((column) => column.name.toLowerCase() === name.toLowerCase()))
      throw log.error('FIELD_ALREADY_EXISTS', `has a column ${name} already`);
    if (!nullable) throw refused('DELTA_OPERATION_NOT_ALLOWED', 'NOT NULL');
    if (defaultSql !== undefined)
      throw refused('WRONG_COLUMN_DEFAULTS_FOR_DELTA_ALTER_TABLE_ADD_COLUMN_NOT_SUPPORTED', 'a default');
  }
  transaction.alter({ fields: [...own.all.map(({ json }) => json), ...declaredFields(columns)] });
}

export async function alterColumn(transaction: Transaction, command: Command<'alterColumn'>): Promise<void> {
  const { all } = transaction.columns;
  const fields = alteredColumns(all, command).map((column, index) => {
    const { comment, CURRENT_DEFAULT, ...kept } = all[index].json.metadata ?? {};
    return { ...all[index].json, metadata: { ...kept, ...metadataOf(column) } };
  });
  transaction.alter({ fields });
  await tryDefaults(transaction);
}

export async function setProperties(transaction: Transaction, command: Command<'setProperties'>) {
  const { comment, ...properties } = command.properties;
  if (comment !== undefined) transaction.alter({ description: comment });
  refuseManaged(Object.keys(properties));
  configure(transaction, transaction.metaData.configuration ?? {}, properties);
  checkMappingChange(transaction);
}

export async function unsetProperties(transaction: Transaction, { keys, ifExists }: Command<'unsetProperties'>) {
  refuseManaged(keys);
  const configuration = new Map(Object.entries(transaction.metaData.configuration ?? {}));
  for (const key of keys) {
    if (!configuration.delete(storedKey(key)) && !ifExists)
      throw transaction.log.error('DELTA_UNSET_NON_EXISTENT_PROPERTY', `has no property ${key}`);
  }
  transaction.alter({ configuration: Object.fromEntries(configuration) });
  checkMappingChange(transaction);
}

function refuseManaged(keys: readonly string[]): void {
  const key = keys.find((each) => each.startsWith(CONSTRAINT_PREFIX));
  if (key) throw new PartwiseError('DELTA_ADD_CONSTRAINTS', `Use ADD CONSTRAINT or DROP CONSTRAINT to change ${key}.`);
}

/** Files that were written without mapping can be read by name, and that is the only change that they survive. */
function checkMappingChange({ log, state, metaData }: Transaction): void {
  const [from, to] = [state.metaData, metaData].map(mappingMode);
  if (from !== to && !(from === 'none' && to === 'name'))
    throw log.error(
      'DELTA_UNSUPPORTED_COLUMN_MAPPING_MODE_CHANGE',
      `cannot change its column mapping from ${from} to ${to}`,
    );
}

/** Versions and features are asked for as properties, but kept in the protocol. */
function configure(transaction: Transaction, kept: TableProperties, given: TableProperties): void {
  const { 'delta.minReaderVersion': reader, 'delta.minWriterVersion': writer, ...rest } = checkedProperties(given);
  const isFeature = (key: string) => key.startsWith(FEATURE_PREFIX);
  const features = Object.keys(rest).flatMap((key) => (isFeature(key) ? key.slice(FEATURE_PREFIX.length) : []));
  const stored = Object.fromEntries(Object.entries(rest).filter(([key]) => !isFeature(key)));
  transaction.alter({ configuration: { ...kept, ...stored } });
  transaction.protocol = raiseProtocol(transaction.protocol, features, Number(reader ?? 1), Number(writer ?? 1));
  checkWriterFeatures(transaction.log, transaction.protocol, transaction.columns);
}

export async function addConstraint(transaction: Transaction, { name, sql }: Command<'addConstraint'>): Promise<void> {
  const { log, queries, metaData } = transaction;
  const key = CONSTRAINT_PREFIX + name.toLowerCase();
  if (metaData.configuration?.[key])
    throw log.error('DELTA_CONSTRAINT_ALREADY_EXISTS', `has a constraint ${name} already`);
  transaction.alter({ configuration: { ...metaData.configuration, [key]: sql } });
  await tryWriting(transaction);
  const items = [parseExpression(`count_if((${sql}) IS NOT TRUE)`)];
  const [[count]] = await queries.rows({ kind: 'select', child: transaction.scan(transaction.files), items });
  if (count !== 0)
    throw log.error('DELTA_NEW_CHECK_CONSTRAINT_VIOLATION', `has rows that violate ${name} (${sql}): ${count} in all`);
}

export async function dropConstraint(transaction: Transaction, { name, ifExists }: Command<'dropConstraint'>) {
  const { [CONSTRAINT_PREFIX + name.toLowerCase()]: dropped, ...configuration } =
    transaction.metaData.configuration ?? {};
  if (dropped !== undefined) transaction.alter({ configuration });
  else if (!ifExists) throw transaction.log.error('DELTA_CONSTRAINT_DOES_NOT_EXIST', `has no constraint ${name}`);
}
