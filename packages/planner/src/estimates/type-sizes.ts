import type { Source } from '../plan/source.js';
import { expandedSize } from '../plan/source.js';
import type { DataType, Schema } from '../types/data-type.js';

/** Guesses at what nothing but the data could tell. They lean high: too many partitions cost less than too few. */
const STRING_BYTES = 20;
export const COLLECTION_LENGTH = 6;

function typeBytes(type: DataType): number {
  switch (type.kind) {
    case 'string':
    case 'binary':
      return STRING_BYTES;
    case 'variant':
      return COLLECTION_LENGTH * STRING_BYTES;
    case 'array':
      return 4 + COLLECTION_LENGTH * typeBytes(type.element);
    case 'map':
      return 4 + COLLECTION_LENGTH * (typeBytes(type.key) + typeBytes(type.value));
    case 'struct':
      return rowBytes(type.fields);
    case 'decimal':
      return type.precision > 18 ? 16 : 8;
    case 'void':
    case 'unreadable':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
      return 8;
  }
}

export const rowBytes = (fields: Schema) => fields.reduce((sum, { type }) => sum + typeBytes(type), 1);

/** The rows in a table. Those of a file that does not count them are guessed from its size. */
export function storedRows(source: Source): number {
  if (source.kind === 'memory') return source.chunks.reduce((sum, { rowCount }) => sum + rowCount, 0);
  const files = source.kind === 'files' ? source.files : [];
  return files.reduce((sum, file) => sum + (file.rowCount ?? expandedSize(file) / rowBytes(source.schema)), 0);
}
