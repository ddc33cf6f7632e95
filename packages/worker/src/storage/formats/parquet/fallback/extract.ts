// The library reads whole files from memory. So each row group is handed to it as a small file of its own, which has
// only the wanted columns, under a schema in the one spelling whose Arrow layout is certain.

import { encodeUtf8 } from '../../../../columns/utf8.js';
import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { ByteSource } from '../../../stores/file-bytes.js';
import { sparkTypeOf } from '../../arrow/arrow-type.js';
import {
  CHUNK,
  CHUNK_METADATA,
  CONVERTED,
  ELEMENT,
  encodeFooter,
  FILE,
  MAGIC,
  PHYSICAL,
  REPETITION,
  ROW_GROUP,
} from '../footer.js';
import type { RowGroup } from '../row-groups.js';
import { leavesOf, type ParquetField } from '../schema.js';
import { Struct } from '../thrift.js';
import { checkPages } from './check-pages.js';

/**
 * A Parquet file of one row group, borrowed from `scratch`, whose chunks are those of the leaves of `fields`. With it
 * comes about how many bytes its dictionaries expand to.
 */
export function extractRowGroup(
  source: ByteSource,
  fields: readonly ParquetField[],
  group: RowGroup,
  scratch: HeapBuffer,
) {
  const leaves = fields.flatMap(leavesOf);
  let size = MAGIC.length;
  const columns = group.chunks.map((chunk, index) => {
    const metadata = new Struct()
      .setInt32(CHUNK_METADATA.physical, physicalOf(leaves[index]))
      .setList(CHUNK_METADATA.encodings, 'int32', [])
      .setList(CHUNK_METADATA.path, 'bytes', [])
      .setInt32(CHUNK_METADATA.codec, chunk.codec)
      .setInt64(CHUNK_METADATA.valueCount, chunk.valueCount)
      .setInt64(CHUNK_METADATA.uncompressedSize, chunk.uncompressedSize)
      .setInt64(CHUNK_METADATA.compressedSize, chunk.size)
      .setInt64(CHUNK_METADATA.dataOffset, size);
    source.checkRange(chunk.start, chunk.size);
    size += chunk.size;
    return new Struct().setInt64(CHUNK.fileOffset, 0).setStruct(CHUNK.metadata, metadata);
  });
  const rowGroup = new Struct()
    .setStructs(ROW_GROUP.columns, columns)
    .setInt64(ROW_GROUP.size, size)
    .setInt64(ROW_GROUP.rowCount, group.rowCount);
  const footer = encodeFooter(
    new Struct()
      .setInt32(FILE.version, 1)
      .setStructs(FILE.schema, [groupElement(REPETITION.required, fields.length), ...fields.flatMap(elementsOf)])
      .setInt64(FILE.rowCount, group.rowCount)
      .setStructs(FILE.rowGroups, [rowGroup]),
  );

  const file = scratch.take(size + footer.length);
  file.set(encodeUtf8(MAGIC));
  file.set(footer, size);
  let at = MAGIC.length;
  let dictionaryBytes = 0;
  for (const chunk of group.chunks) {
    const pages = file.subarray(at, at + chunk.size);
    source.readInto(pages, chunk.start);
    dictionaryBytes += checkPages(pages, chunk);
    at += chunk.size;
  }
  return { file, dictionaryBytes };
}

const namedElement = (repetition: number, name: string) =>
  new Struct().setInt32(ELEMENT.repetition, repetition).setBytes(ELEMENT.name, encodeUtf8(name));

const groupElement = (repetition: number, childCount: number, name = 'list') =>
  namedElement(repetition, name).setInt32(ELEMENT.childCount, childCount);

/** Fields are matched by position afterwards, and a map has the layout of a list of its entries. */
function elementsOf(field: ParquetField, position: number): Struct[] {
  const { type, children, leaf } = field;
  const repetition = field.isOptional ? REPETITION.optional : REPETITION.required;
  const name = `field${position}`;
  if (!leaf) {
    const group = groupElement(repetition, children.length, name);
    const inside = children.flatMap(elementsOf);
    if (type.kind === 'struct') return [group, ...inside];
    return [group.setInt32(ELEMENT.converted, CONVERTED.list), groupElement(REPETITION.repeated, 1), ...inside];
  }
  const element = namedElement(repetition, name).setInt32(ELEMENT.physical, physicalOf(field));
  if (physicalOf(field) === PHYSICAL.fixedBytes)
    element.setInt32(ELEMENT.width, leaf.physical === PHYSICAL.int96 ? 12 : leaf.width);
  // Only the annotations that change a value's bytes are passed on.
  if (type.kind === 'int' && type.bytes < 4)
    element.setInt32(ELEMENT.converted, (type.signed ? CONVERTED.int8 : CONVERTED.uint8) + type.bytes - 1);
  if (type.kind === 'decimal' && type.bytes >= 16 && sparkTypeOf(field).kind === 'decimal') {
    element.setInt32(ELEMENT.converted, CONVERTED.decimal);
    element.setInt32(ELEMENT.scale, 0).setInt32(ELEMENT.precision, type.precision);
  }
  return [element];
}

/** The library would turn INT96 into nanoseconds, which wrap around after the year 2262. Its bytes are taken instead. */
const physicalOf = ({ leaf }: ParquetField) =>
  !leaf || leaf.physical === PHYSICAL.int96 ? PHYSICAL.fixedBytes : leaf.physical;
