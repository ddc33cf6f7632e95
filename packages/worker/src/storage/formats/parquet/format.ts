import type { Format } from '../format.js';

const reader = async () => (await import('./reader.js')).parquetReader;

export const parquet: Format<'parquet'> = {
  name: 'parquet',
  endings: ['.parquet', '.pq'],
  // A CSV header may begin with these letters too, but no control character follows them there.
  hasMark: (start) => start.startsWith('PAR1') && (start.charCodeAt(4) === 0x15 || start.includes('\0')),
  decodesLate: true,
  isInSpark: true,
  writeOptions: ['parquet.compression', 'parquet.block.size'],
  misreadBySpark: async (file) => (await import('./misread-by-spark.js')).misreadBySpark(file),
  inspector: reader,
  scanner: reader,
  writer: async (settings) => (await import('./writer.js')).createParquetWriter(settings),
};
