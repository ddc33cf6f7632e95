// Where Spark 4.1's Parquet reader, told the types that are found here, would not give the same values.
import type { InputFile } from '#planner/plan/source';
import { withFile } from '../../stores/file-bytes.js';
import { CHUNK_METADATA, CODEC, readFooter } from './footer.js';
import { ENCODING } from './page-header.js';
import { storedRowGroups } from './row-groups.js';
import { leavesOf, type ParquetField, parseSchema } from './schema.js';
import type { Struct } from './thrift.js';

const FOREIGN_CODECS = new Map<number, string>([
  [CODEC.brotli, 'is compressed with Brotli'],
  [CODEC.lz4, 'is compressed with the old LZ4 codec, which writers frame in several ways'],
]);

/** The file's columns by name, each with the cause. */
export async function misreadBySpark(file: InputFile): Promise<ReadonlyMap<string, string>> {
  const footer = await withFile(file, readFooter);
  const { fields, columnCount } = parseSchema(footer);
  const groups = storedRowGroups(footer, columnCount);
  const causeOf = (field: ParquetField) => {
    const column = field.leaf?.column ?? 0;
    const chunks = groups.map(({ columns }) => columns[column]);
    return oddType(field) ?? chunks.map(oddChunk).find(Boolean);
  };
  return new Map(
    fields.flatMap((field) => {
      const cause = leavesOf(field).map(causeOf).find(Boolean);
      return cause ? [[field.name, cause] as const] : [];
    }),
  );
}

function oddType({ type }: ParquetField): string | undefined {
  if (type.kind === 'binary' && type.isUuid) return 'holds UUIDs';
  if (type.kind === 'timestamp' && type.unit === 'nanosecond') return 'holds timestamps in nanoseconds';
  if (type.kind === 'duration' && type.unit !== 'microsecond') return `holds durations in ${type.unit}s`;
  if (type.kind === 'float' && type.bytes === 2) return 'holds 16-bit floats';
  return type.kind === 'interval' && type.bytes === 12 ? "holds Parquet's own intervals" : undefined;
}

const oddChunk = (chunk: Struct) =>
  chunk.numbers(CHUNK_METADATA.encodings).includes(ENCODING.splitStreams)
    ? 'has the encoding BYTE_STREAM_SPLIT'
    : FOREIGN_CODECS.get(chunk.count(CHUNK_METADATA.codec));
