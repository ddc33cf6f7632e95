// Plain files that a catalog makes a table of. The catalog keeps their definition, and changes it.

import { dirname } from 'node:path';
import { fixedPartition, insertedRows } from '#planner/analysis/inserted-rows';
import { PartwiseError, unsupported } from '#planner/errors';
import type { FileReference, FileSource } from '#planner/plan/source';
import type { Insert, PartitionSpec, TableDefinition } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseExpression } from '#planner/sql/parse';
import { nameFinder } from '../../formats/column-names.js';
import { formatOf } from '../../formats/registry.js';
import { writeOptions } from '../../formats/write-options.js';
import { isRemote } from '../../stores/paths.js';
import { storeOf } from '../../stores/registry.js';
import { divideColumns } from '../divide-columns.js';
import { sweepStaging } from '../staging.js';
import type { Queries, Table, TableContext } from '../table.js';
import { TABLE_MARK } from './commit.js';
import { isPattern } from './globs.js';
import { modeOf } from './output-target.js';
import { castText } from './partition-folders.js';
import { folderSnapshot } from './snapshot.js';
import { folderTable } from './table.js';

type Declared = NonNullable<FileReference['declared']>;

export const declaredTable = (reference: FileReference, declared: Declared): Table => ({
  ...folderTable,
  snapshot,
  definition: async () => declared.definition,
  async run(_, command, queries, context) {
    const put = async (rows: Omit<Insert, 'kind'>) => [
      [await insert({ ...rows, kind: 'insert' }, reference, declared, queries, context)],
    ];
    if (command.kind === 'insert') return put(command);
    if (command.kind === 'truncate') {
      if (!declared.isManaged) throw unsupported('TRUNCATE and DROP PARTITION on the files of a LOCATION');
      const { partition } = command;
      const width = declared.definition.columns.length - fixedPartition(partition, declared.definition).length;
      return put({ rows: noRows(width), partition, overwrites: true, options: WHOLE });
    }
    if (command.kind !== 'create') throw needsDelta('this statement');
    const { content, ifExists } = command;
    if ('rows' in content)
      return put({ rows: content.rows, columns: 'byName', overwrites: ifExists === 'replace', options: WHOLE });
    await prepare(reference, declared.definition, context);
    return [];
  },
});

const WHOLE = { partitionoverwritemode: 'static' };

async function insert(
  command: Insert,
  reference: FileReference,
  { definition, isManaged }: Declared,
  queries: Queries,
  context: TableContext,
): Promise<number> {
  const { overwrites, partition, replaceWhere } = command;
  const {
    paths: [path],
    format,
  } = reference;
  const { partitionBy } = definition;
  if (replaceWhere) throw needsDelta('INSERT ... REPLACE WHERE');
  if (!isManaged && isPattern(path) && !(await (await storeOf(path, context.access, context.signal)).stat(path)))
    throw new PartwiseError('UNSUPPORTED_INSERT.MULTI_PATH', `The table's files are those of the pattern ${path}.`);
  const rows = await insertedRows(command, definition, queries);
  const options = { ...reference.options, ...command.options };
  const request = {
    path,
    format,
    mode: overwrites ? 'overwrite' : 'append',
    partitionBy,
    options,
    fits: isManaged,
  } as const;
  const fixedCount = fixedPartition(partition, definition).length;
  const isDynamic = modeOf(request, context) === 'dynamic' && fixedCount < partitionBy.length;
  const clearing = overwrites &&
    fixedCount > 0 &&
    !isDynamic && {
      options: { ...options, partitionoverwritemode: 'dynamic' },
      clears: await filesIn(partition, await snapshot(reference, context), definition, queries),
    };
  return (await folderTable.write(rows, { ...request, ...clearing }, queries, context)).rowCount;
}

const needsDelta = (what: string) =>
  new PartwiseError(
    'UNSUPPORTED_FEATURE.TABLE_OPERATION',
    `A table of plain files does not take ${what}. Create it USING delta.`,
  );

const noRows = (width: number): UnresolvedPlan => ({
  kind: 'limit',
  child: { kind: 'values', rows: [Array(width).fill(parseExpression('NULL'))] },
  limit: parseExpression('0'),
});

async function snapshot(reference: FileReference, context: TableContext): Promise<FileSource> {
  const [path] = reference.paths;
  // A process that was killed while it overwrote the table may have moved the old rows aside.
  if (!isRemote(path)) for (const folder of [dirname(path), path]) sweepStaging(folder);
  const source = await folderSnapshot(reference, context);
  const columns = reference.declared?.definition.columns ?? [];
  const find = nameFinder(columns);
  const schema = source.schema.map((column) => {
    const declaredType = columns[find(column.name)]?.declaredType;
    return declaredType ? { ...column, declaredType } : column;
  });
  const earlier = columns.flatMap(({ name, type, earlierValue }) =>
    earlierValue === undefined ? [] : [[name, castText(earlierValue, type, 'UTC', 'ansi')] as const],
  );
  return { ...source, schema, absentValues: new Map(earlier) };
}

/** Refuses now what a write would, and makes the folder. */
async function prepare(
  { paths: [path], format: name, options }: FileReference,
  definition: TableDefinition,
  context: TableContext,
) {
  const format = formatOf(String(name));
  const columns = divideColumns(definition.columns, definition.partitionBy, format);
  const variant = format.isDelimited ? definition.columns.find(({ type }) => type.kind === 'variant') : undefined;
  if (variant) {
    const reason = `A ${format.name} table cannot hold the variant ${variant.name}, whose JSON would come back as a string.`;
    throw new PartwiseError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
  }
  const { timeZone, config, access, signal } = context;
  await format.writer({
    ...columns,
    format: format.name,
    options: writeOptions(options, format, '', config),
    timeZone,
  });
  const store = await storeOf(path, access, signal);
  if (!(await store.stat(path))) await store.put(store.join(path, TABLE_MARK), new Uint8Array(0));
}

async function filesIn(
  partition: PartitionSpec | undefined,
  source: FileSource,
  definition: TableDefinition,
  queries: Queries,
) {
  const fixed = fixedPartition(partition, definition);
  const [values] = await queries.rows({
    kind: 'select',
    child: { kind: 'oneRow' },
    items: fixed.map(({ value }) => value),
  });
  const find = nameFinder(source.partitionColumns.map((name) => ({ name })));
  const levels = fixed.map(({ column }) => find(column.name));
  const isSame = (a: unknown, b: unknown) => a === b || Object.is(a, b);
  return source.files
    .filter(({ partitionValues }) => levels.every((level, index) => isSame(partitionValues[level], values[index])))
    .map(({ path }) => path);
}
