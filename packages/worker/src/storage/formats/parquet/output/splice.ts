// Joins Parquet files without decoding them: their pages go end to end, and every position in their metadata moves.
import type { InputFile } from '#planner/plan/source';
import { type ByteSource, withFile } from '../../../stores/file-bytes.js';
import { cannotAppend, type Splice } from '../../writer.js';
import { CHUNK, CHUNK_METADATA, FILE, MAGIC, metadataOf, pageRange, ROW_GROUP, readFooter } from '../footer.js';
import { parseSchema } from '../schema.js';
import { encodeThrift, type Struct, ThriftReader } from '../thrift.js';
import { FooterBuilder, type IndexedChunk } from './footer-builder.js';

export const schemaBytes = (elements: readonly Struct[]) => Buffer.concat(elements.map(encodeThrift));

/** The elements alone do not tell an interval from an integer. */
const layoutOf = (footer: Struct) =>
  schemaBytes(footer.structs(FILE.schema)).toString('latin1') + JSON.stringify(parseSchema(footer).fields);

const chunksOf = (footer: Struct) =>
  footer.structs(FILE.rowGroups).flatMap((group) => group.structs(ROW_GROUP.columns));

export function spliceParquet(files: readonly InputFile[]): Splice {
  const first = withFile(files[0], readFooter);
  const layout = layoutOf(first);
  // Some readers take a page index for all the row groups or for none.
  const keepsIndex = chunksOf(first).every((chunk) => chunk.has(CHUNK.offsetIndex.offset));
  const builder = new FooterBuilder();
  let size = 0;
  const ranges = files.map((file, index) =>
    withFile(file, (source) => {
      const footer = index === 0 ? first : readFooter(source);
      if (index > 0 && layoutOf(footer) !== layout) throw cannotAppend(files[0]);
      const start = index === 0 ? 0 : MAGIC.length;
      const end = chunksOf(footer).reduce(
        (most, chunk) => Math.max(most, pageRange(metadataOf(chunk)).end),
        MAGIC.length,
      );
      const distance = size - start;
      for (const group of footer.structs(FILE.rowGroups)) {
        move(group, [ROW_GROUP.fileOffset], distance);
        group.delete(ROW_GROUP.ordinal);
        const chunks = group.structs(ROW_GROUP.columns);
        builder.add(
          group,
          chunks.map((chunk) => moveChunk(chunk, distance, keepsIndex ? source : undefined)),
        );
      }
      size += end - start;
      return { start, end };
    }),
  );
  return { ranges, tail: builder.encode(first, size) };
}

/** Without a source, the chunk loses its page index. */
function moveChunk(struct: Struct, distance: number, source: ByteSource | undefined): IndexedChunk {
  const metadata = metadataOf(struct);
  const { dataOffset, indexOffset, dictionaryOffset, bloomFilter } = CHUNK_METADATA;
  move(metadata, [dataOffset, indexOffset, dictionaryOffset], distance);
  move(struct, [CHUNK.fileOffset], distance);
  for (const id of bloomFilter) metadata.delete(id);
  const [offsets, columnIndex] = [CHUNK.offsetIndex, CHUNK.columnIndex].map(({ offset, size }) => {
    const bytes = struct.has(offset) ? source?.read(struct.count(offset), struct.count(size)) : undefined;
    struct.delete(offset);
    struct.delete(size);
    return bytes;
  });
  const offsetIndex = offsets && new ThriftReader(offsets).struct();
  for (const location of offsetIndex?.structs(1) ?? []) move(location, [1], distance);
  return { struct, offsetIndex, columnIndex };
}

function move(struct: Struct, ids: readonly number[], distance: number): void {
  for (const id of ids) {
    const position = struct.number(id);
    if (position) struct.setInt64(id, position + distance);
  }
}
