import type { FileOptions } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { type DataType, type Field, field, structType } from '#planner/types/data-type';
import { parquet } from '../../formats/parquet/format.js';
import { maxRecordsPerFile, writeOptions } from '../../formats/write-options.js';
import type { FieldId } from '../../formats/writer.js';
import { inParallel } from '../../stores/in-parallel.js';
import { isRemote } from '../../stores/paths.js';
import { divideColumns } from '../divide-columns.js';
import { parseFolderName } from '../folder-names.js';
import { createStaging, sweepStaging } from '../staging.js';
import type { Sink, WrittenPart } from '../write-part.js';
import type { Add } from './actions.js';
import { type Constraint, constraintsOf } from './constraints.js';
import { PLACEHOLDER } from './log.js';
import { indexedLeaves } from './properties.js';
import { childrenOf, FIELD_ID, type JsonField, type JsonType, PHYSICAL_NAME } from './schema.js';
import type { Transaction } from './transaction.js';
import { statisticsText } from './write-statistics.js';

const CONCURRENT_UPLOADS = 8;

/** Adds rows that have the table's columns, if all meet its constraints and the further ones. Gives their number. */
export async function writeFiles(
  transaction: Transaction,
  rows: UnresolvedPlan,
  given: FileOptions = {},
  further: readonly Constraint[] = [],
): Promise<number> {
  const { log, queries, columns } = transaction;
  const { config, tempDir } = log.context;
  const constraints = [...constraintsOf(transaction), ...further];
  const conditions = constraints.map(({ condition }) => condition);
  const items = [{ kind: 'star', qualifier: [] } as const, ...conditions];
  const isMapped = columns.storedFields !== undefined;
  const stored = columns.all.map(({ name, type, json }) => (isMapped ? physicalField(json, type) : field(name, type)));
  const partitionNames = columns.partitionBy.map(({ physicalName }) => physicalName);
  const divided = divideColumns(stored, partitionNames, parquet);
  const options = writeOptions(given, parquet, '', config);
  const settings = {
    ...divided,
    format: parquet.name,
    options,
    timeZone: 'UTC',
    maxRecordsPerFile: maxRecordsPerFile(options, true, config),
    reportsStatistics: true,
    fieldIds: isMapped ? divided.ordinals.map((ordinal) => idsOf(columns.all[ordinal].json)) : undefined,
    checks: {
      columns: columns.all.map(({ name, type }) => field(name, type)),
      failures: constraints.map(({ code, reason }) => ({ code, reason })),
    },
  };
  const { ending } = await parquet.writer(settings);
  const { rowCount } = await queries.write({ kind: 'select', child: rows, items }, async (schema) => {
    const odd = constraints.find((_, index) => schema[stored.length + index].type.kind !== 'boolean');
    if (odd) throw log.error('DELTA_NON_BOOLEAN_CHECK_CONSTRAINT', `has a condition that is no boolean: ${odd.reason}`);
    if (!isRemote(log.root)) sweepStaging(log.root);
    const { path: staging, discard } = createStaging(isRemote(log.root) ? tempDir() : log.root);
    const sink = { ...settings, name: log.root, staging };
    return { sink, discard, commit: (parts) => publish(transaction, sink, parts, ending) };
  });
  return rowCount;
}

/** Moves the files into the table's folder, where they mean nothing until a commit names them. */
async function publish(transaction: Transaction, sink: Sink, parts: readonly WrittenPart[], ending: string) {
  const { log, state, published, added } = transaction;
  const files = parts.flatMap((part) => part.files);
  if (state.version < 0) await log.store.put(log.pathOf(PLACEHOLDER), new Uint8Array(0));
  const job = crypto.randomUUID();
  const actions = await inParallel(files, CONCURRENT_UPLOADS, async (file, index): Promise<Add> => {
    const trail = [...file.folders, `part-${String(index).padStart(5, '0')}-${job}${ending}`];
    const path = log.store.join(log.root, ...trail);
    published.push(path);
    await log.store.put(path, { path: file.path, durable: true });
    const values = sink.partitionBy.map(({ name, type }, level) => [name, partitionText(file.folders[level], type)]);
    return {
      path: trail.map((name) => encodeURIComponent(name).replaceAll('%3D', '=')).join('/'),
      partitionValues: Object.fromEntries(values),
      size: file.size,
      modificationTime: Date.now(),
      dataChange: true,
      stats: statisticsText(file, sink.schema, indexedLeaves(transaction.metaData)),
    };
  });
  for (const action of actions) added.push(action);
  for (const [level, { name }] of transaction.columns.partitionBy.entries()) {
    if (!files.some(({ folders }) => folders[level].endsWith('='))) continue;
    const message = `An empty string in ${name} became NULL, since the partitions of a Delta table cannot tell the two apart.`;
    log.context.warn({ code: 'EMPTY_PARTITION_VALUE', count: 1, message });
  }
  return { rowCount: parts.reduce((sum, { rowCount }) => sum + rowCount, 0) };
}

function partitionText(folder: string, { kind }: DataType): string | null {
  const text = parseFolderName(folder)?.[1] || null;
  return text && kind === 'timestamp' ? `${text.replace(' ', 'T')}Z` : text;
}

const physicalField = (json: JsonField, type: DataType): Field =>
  field(String(json.metadata?.[PHYSICAL_NAME]), physicalType(json.type, type));

function physicalType(json: JsonType, type: DataType): DataType {
  const [first, second] = childrenOf(json);
  if (type.kind === 'array') return { ...type, element: physicalType(first, type.element) };
  if (type.kind === 'map')
    return { ...type, key: physicalType(first, type.key), value: physicalType(second, type.value) };
  if (type.kind !== 'struct' || typeof json === 'string' || json.type !== 'struct') return type;
  return structType(json.fields.map((each, index) => physicalField(each, type.fields[index].type)));
}

function idsOf({ type, metadata }: Pick<JsonField, 'type' | 'metadata'>): FieldId {
  const isStruct = typeof type !== 'string' && type.type === 'struct';
  const children = isStruct ? type.fields : childrenOf(type).map((child) => ({ type: child }));
  return { id: metadata?.[FIELD_ID] as number | undefined, children: children.map(idsOf) };
}
