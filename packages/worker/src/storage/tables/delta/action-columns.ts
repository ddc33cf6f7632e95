// The types of the actions that make up a table's state, as a checkpoint stores them.
import { parseSchema } from '#planner/sql/parse';
import { type DataType, field, STRING, structType } from '#planner/types/data-type';
import { corrupt } from '../../stores/file-errors.js';
import type { Action } from './actions.js';

const FILE = `path: string, partitionValues: map<string, string>, size: bigint, dataChange: boolean, deletionVector:
  struct<storageType: string, pathOrInlineDv: string, offset: int, sizeInBytes: int, cardinality: bigint>`;

export const ACTION_COLUMNS = parseSchema(`
  txn struct<appId: string, version: bigint, lastUpdated: bigint>,
  add struct<${FILE}, modificationTime: bigint, stats: string, tags: map<string, string>>,
  remove struct<${FILE}, deletionTimestamp: bigint, extendedFileMetadata: boolean>,
  metaData struct<id: string, name: string, description: string, format: struct<provider: string, options:
    map<string, string>>, schemaString: string, partitionColumns: array<string>, configuration: map<string, string>,
    createdTime: bigint>,
  protocol struct<minReaderVersion: int, minWriterVersion: int, readerFeatures: array<string>,
    writerFeatures: array<string>>,
  domainMetadata struct<domain: string, configuration: string, removed: boolean>`);

/** All that is read of a log, but for the history. */
export const ACTION_TYPE = structType([...ACTION_COLUMNS, field('sidecar', structType([field('path', STRING)]))]);

const REQUIRED = new Set([
  'path',
  'storageType',
  'pathOrInlineDv',
  'sizeInBytes',
  'minReaderVersion',
  'minWriterVersion',
]);

/** The way to the first value in it that is missing or of another type, if there is one. */
function misfit(json: unknown, type: DataType): string[] | undefined {
  if (type.kind === 'array')
    return Array.isArray(json) && json.every((item) => !misfit(item, type.element)) ? undefined : [];
  if (type.kind !== 'struct' && type.kind !== 'map') {
    const kind = typeof json === 'number' || typeof json === 'bigint' ? 'bigint' : typeof json;
    return kind === (type.kind === 'int' ? 'bigint' : type.kind) ? undefined : [];
  }
  if (typeof json !== 'object' || json === null || Array.isArray(json)) return [];
  const members = type.kind === 'struct' ? type.fields : Object.keys(json).map((key) => field(key, type.value));
  for (const { name, type: inner } of members) {
    const value = (json as Record<string, unknown>)[name] ?? null;
    const rest = value !== null || (type.kind === 'struct' && REQUIRED.has(name)) ? misfit(value, inner) : undefined;
    if (rest) return [name, ...rest];
  }
  return undefined;
}

export function checkedAction(json: unknown, place: string): Action {
  const way = misfit(json, ACTION_TYPE);
  if (!way) return json as Action;
  throw corrupt(`${place} ${way.length > 0 ? `lacks a valid ${way.join('.')}` : 'is not an action of a Delta log'}`);
}
