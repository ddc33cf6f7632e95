import type { FormatName } from '#planner/plan/source';
import type { Reader } from './format.js';

/** A job loads only the formats that it reads. */
export async function loadReader(format: FormatName): Promise<Reader> {
  switch (format) {
    case 'parquet':
      return (await import('./parquet/reader.js')).parquetReader;
    case 'arrow':
      return (await import('./arrow/reader.js')).arrowReader;
    case 'csv':
      return (await import('./csv/reader.js')).csvReader;
    case 'json':
      return (await import('./json/reader.js')).jsonReader;
  }
}
