import { unsupported } from '#planner/errors';
import type { FormatName } from '#planner/plan/source';
import type { Reader } from './format.js';

/** A job loads only the formats that it reads. */
export async function loadReader(format: FormatName): Promise<Reader> {
  switch (format) {
    case 'parquet':
      return (await import('./parquet/reader.js')).parquetReader;
    case 'arrow':
      return (await import('./arrow/reader.js')).arrowReader;
    default:
      throw unsupported(`reading ${format}`);
  }
}
