import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { columnOf } from '../../../columns/builder.js';
import { parquet } from '../../formats/parquet/format.js';
import { OutputFile } from '../../stores/output-file.js';
import { ACTION_COLUMNS } from './action-columns.js';
import type { Action, Metadata } from './actions.js';
import type { Log } from './log.js';
import { isEnabled, retentionMs } from './properties.js';
import { replay } from './replay.js';

const DEFAULT_INTERVAL = 10;
const GROUP_ROWS = 8192;

/** Writes a classic checkpoint, which any table may have, unless the table wants its statistics in another form. */
export async function checkpointIfDue(log: Log, version: number, metaData: Metadata): Promise<void> {
  const { configuration } = metaData;
  if (version % Number(configuration?.['delta.checkpointInterval'] ?? DEFAULT_INTERVAL) !== 0) return;
  if (isEnabled(metaData, 'delta.checkpoint.writeStatsAsStruct')) return;
  if (!isEnabled(metaData, 'delta.checkpoint.writeStatsAsJson', true)) return;

  const { protocol, files, tombstones, transactions, domains } = await replay(log, await log.list(), version);
  // Parsing has rounded such a version, and the commit that has it exactly must stay the source.
  if ([...transactions.values()].some((txn) => !Number.isSafeInteger(txn.version))) return;
  const expiry = Date.now() - retentionMs(metaData);
  const actions: Action[] = [
    { protocol },
    { metaData },
    ...Array.from(transactions.values(), (txn) => ({ txn })),
    ...[...domains.values()].filter(({ removed }) => !removed).map((domainMetadata) => ({ domainMetadata })),
    ...Array.from(files.values(), (add) => ({ add: { ...add, dataChange: false } })),
    ...[...tombstones.values()]
      .filter(({ deletionTimestamp }) => (deletionTimestamp ?? 0) > expiry)
      .map((remove) => ({ remove: { ...remove, dataChange: false } })),
  ];

  const schema = ACTION_COLUMNS;
  const writer = await parquet.writer({ format: parquet.name, schema, options: {}, timeZone: 'UTC' });
  const file = new OutputFile(join(log.context.tempDir(), crypto.randomUUID()));
  try {
    const output = writer.open(file);
    for (let start = 0; start < actions.length; start += GROUP_ROWS) {
      const group = actions.slice(start, start + GROUP_ROWS);
      const valuesOf = (name: string, type: DataType) => group.map((each) => asValue(each[name as keyof Action], type));
      output.write({
        length: group.length,
        columns: schema.map(({ name, type }) => columnOf(type, valuesOf(name, type))),
      });
      await log.context.breathe();
    }
    output.finish();
    await log.store.putIfAbsent(log.versionPath(version, 'checkpoint.parquet'), { path: file.path, durable: true });
  } finally {
    rmSync(file.path, { force: true });
  }
  await log.store.put(log.pathOf('_last_checkpoint'), Buffer.from(JSON.stringify({ version, size: actions.length })));
}

function asValue(json: unknown, type: DataType): Value {
  if (json === undefined || json === null) return null;
  if (type.kind === 'map') return Object.entries(json);
  if (type.kind !== 'struct') return json as Value;
  return type.fields.map((field) => asValue((json as Record<string, unknown>)[field.name], field.type));
}
