import { PartwiseError } from '#planner/errors';
import { containsType, type DataType, typeName } from '#planner/types/data-type';
import { MemoryBytes, withFile } from '../../stores/file-bytes.js';
import { encodeRecordBatch, encodeSchema, endOfStream } from '../arrow/encode-message.js';
import { cannotAppend, compressionOf, type Writer, type WriterSettings } from '../writer.js';
import {
  CHUNK,
  CHUNK_METADATA,
  encodeFooter,
  FILE,
  MAGIC,
  metadataOf,
  pageRange,
  ROW_GROUP,
  readFooter,
} from './footer.js';
import { COMPRESSIONS, streamToParquet } from './library.js';
import { encodeThrift, type Struct } from './thrift.js';

const hasNoParquetForm = (type: DataType) =>
  type.kind === 'calendarInterval' || (type.kind === 'struct' && type.fields.length === 0);

/**
 * The library writes only whole files, in memory. So each row group is made as a file of its own, whose pages are added
 * to the output and whose footer is merged into the output's.
 */
export function createParquetWriter(settings: WriterSettings): Writer {
  const compression = compressionOf(settings, Object.keys(COMPRESSIONS) as (keyof typeof COMPRESSIONS)[]);
  const refused = settings.schema.find(({ type }) => containsType(type, hasNoParquetForm));
  if (refused) {
    const reason = `Parquet cannot hold the column ${refused.name}, of type ${typeName(refused.type)}.`;
    throw new PartwiseError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
  }
  const schema = encodeSchema(settings.schema).pieces;
  const encode = (rows: readonly Uint8Array[]) =>
    streamToParquet(Buffer.concat([...schema, ...rows, endOfStream()]), compression);

  return {
    ending: compression === 'none' ? '.parquet' : `.${compression}.parquet`,
    group: { rows: 131_072, bytes: 16 * 2 ** 20 },
    open(file) {
      const merged = new MergedFooter();
      const add = (bytes: Uint8Array) => {
        const { start, end } = merged.add(readFooter(new MemoryBytes(bytes)));
        file.append([bytes.subarray(start, end)]);
      };
      return {
        write: (batch) => add(encode(encodeRecordBatch(batch).pieces)),
        finish() {
          if (file.size === 0) add(encode([]));
          file.append([merged.encode()]);
        },
      };
    },
    splice(files) {
      const footers = files.map((file) => withFile(file, readFooter));
      if (footers.some((footer) => !sameSchema(footer, footers[0]))) throw cannotAppend(files[0]);
      const merged = new MergedFooter();
      return { ranges: footers.map((footer) => merged.add(footer)), tail: merged.encode() };
    },
  };
}

function sameSchema(a: Struct, b: Struct): boolean {
  const [left, right] = [a, b].map((footer) => Buffer.concat(footer.structs(FILE.schema).map(encodeThrift)));
  return left.equals(right);
}

/** The footer of a file that is made of the pages of other files, end to end. */
class MergedFooter {
  private first: Struct | undefined;
  private readonly rowGroups: Struct[] = [];
  private size = 0;

  /** Takes over a file's row groups, and says which of its bytes come next. */
  add(footer: Struct): { start: number; end: number } {
    const start = this.first ? MAGIC.length : 0;
    let end = MAGIC.length;
    for (const group of footer.structs(FILE.rowGroups)) {
      for (const chunk of group.structs(ROW_GROUP.columns)) {
        const metadata = metadataOf(chunk);
        end = Math.max(end, pageRange(metadata).end);
        const { dataOffset, indexOffset, dictionaryOffset, bloomFilter } = CHUNK_METADATA;
        move(metadata, [dataOffset, indexOffset, dictionaryOffset], this.size - start);
        move(chunk, [CHUNK.fileOffset], this.size - start);
        // These lie outside the pages, and hold positions of their own.
        for (const id of CHUNK.pageIndexes) chunk.fields.delete(id);
        for (const id of bloomFilter) metadata.fields.delete(id);
      }
      move(group, [ROW_GROUP.fileOffset], this.size - start);
      group.fields.delete(ROW_GROUP.ordinal);
      this.rowGroups.push(group);
    }
    this.first ??= footer;
    this.size += end - start;
    return { start, end };
  }

  encode(): Uint8Array {
    const footer = this.first as Struct;
    const rowCount = this.rowGroups.reduce((sum, group) => sum + group.count(ROW_GROUP.rowCount), 0);
    footer.setInt64(FILE.rowCount, rowCount);
    footer.setStructs(FILE.rowGroups, this.rowGroups);
    return encodeFooter(footer);
  }
}

function move(struct: Struct, ids: readonly number[], distance: number): void {
  for (const id of ids) {
    const position = struct.number(id);
    if (position) struct.setInt64(id, position + distance);
  }
}
