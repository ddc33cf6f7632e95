// Delta logs as other writers leave them, put together action by action.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { place } from './fixtures.js';

export const logFile = (table, version, ending = 'json') =>
  place(table, '_delta_log', `${String(version).padStart(20, '0')}.${ending}`);

export const commit = (table, version, actions, ending) =>
  writeFileSync(logFile(table, version, ending), actions.map((action) => `${JSON.stringify(action)}\n`).join(''));

export const actionsOf = (table, version) =>
  readFileSync(logFile(table, version), 'utf8').trim().split('\n').map(JSON.parse);

export const column = (name, type, metadata = {}, nullable = true) => ({ name, type, nullable, metadata });

export const protocol = (readerFeatures, writerFeatures = readerFeatures) => ({
  protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures, writerFeatures },
});

export const metaData = (fields, { partitionColumns = [], configuration = {} } = {}) => ({
  metaData: {
    id: 'test',
    format: { provider: 'parquet', options: {} },
    schemaString: JSON.stringify({ type: 'struct', fields }),
    partitionColumns,
    configuration,
  },
});

/** Writes the frame as a file of the table, and gives the action that adds it. */
export async function add(table, name, frame, more = {}) {
  await frame.write.parquet(join(table, name));
  const { size } = statSync(join(table, name));
  return { add: { path: encodeURI(name), size, modificationTime: 0, dataChange: true, partitionValues: {}, ...more } };
}
