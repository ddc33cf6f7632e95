// Slot numbers are those of Arrow's Message.fbs.

import type { Schema } from '#planner/types/data-type';
import type { Batch, BytesColumn, Column } from '../../../columns/column.js';
import { asBytes } from '../../../memory/heap-buffer.js';
import /* defer */ * as variants from '../../../values/variant/columns.js';
import type { Compressor } from '../../codecs/compressor.js';
import { buildFlatbuffer, byte, int16, int64, structs, type TableValue, table } from './build-flatbuffer.js';
import { schemaTable } from './encode-schema.js';
import { arrowValues, monthDayNanos } from './encode-values.js';
import { BATCH_MESSAGE, CONTINUATION, SCHEMA_MESSAGE } from './message.js';

export const METADATA_VERSION_5 = int16(4);

export interface EncodedMessage {
  /** The metadata, then the body, whose pieces are views of the batch. */
  readonly pieces: readonly Uint8Array[];
  readonly metadataSize: number;
  readonly bodySize: number;
}

export const endOfStream = () => asBytes(Int32Array.of(CONTINUATION, 0));

export const encodeSchema = (schema: Schema) => frame(SCHEMA_MESSAGE, schemaTable(schema), [], 0);

/** The batch must be one that a builder made: its offsets start at 0, and its children have no rows to spare. */
export function encodeRecordBatch(batch: Batch, compressor?: Compressor): EncodedMessage {
  const nodes: number[][] = [];
  const places: number[][] = [];
  const pieces: Uint8Array[] = [];
  let bodySize = 0;
  const addBuffer = (plain: ArrayBufferView | null) => {
    const buffer = compressor && plain?.byteLength ? compressBuffer(asBytes(plain), compressor) : plain;
    const size = buffer?.byteLength ?? 0;
    const padding = new Uint8Array(-size & 7);
    places.push([bodySize, size]);
    if (buffer) pieces.push(asBytes(buffer), padding);
    bodySize += size + padding.length;
  };
  const addColumn = (given: Column) => {
    const column = given.type.kind === 'variant' ? variants.splitVariants(given as BytesColumn) : given;
    const { kind } = column.type;
    const nullCount = kind === 'void' ? column.length : countNulls(column);
    nodes.push([column.length, nullCount]);
    if (kind === 'void') return;
    addBuffer(nullCount > 0 ? column.validity : null);
    if (kind === 'calendarInterval') addBuffer(monthDayNanos(column));
    else if (column.layout === 'fixed') addBuffer(arrowValues(column));
    else if (column.layout === 'struct') column.children.forEach(addColumn);
    else {
      addBuffer(column.offsets);
      if (column.layout === 'bytes') addBuffer(column.bytes);
      else addColumn(column.child);
    }
  };
  batch.columns.forEach(addColumn);
  const compression = compressor && table(byte(compressor.codec === 'zstd' ? 1 : 0));
  const header = table(int64(batch.length), structs(nodes), structs(places), compression);
  return frame(BATCH_MESSAGE, header, pieces, bodySize);
}

/** Arrow lets a buffer that does not shrink stay as it is, but not every reader knows that. */
const compressBuffer = (bytes: Uint8Array, compressor: Compressor) =>
  Buffer.concat([asBytes(Int32Array.of(bytes.length, 0)), compressor.compress(bytes)]);

function frame(kind: number, header: TableValue, body: readonly Uint8Array[], bodySize: number): EncodedMessage {
  const metadata = buildFlatbuffer(table(METADATA_VERSION_5, byte(kind), header, int64(bodySize)));
  const prefix = asBytes(Int32Array.of(CONTINUATION, metadata.length));
  return { pieces: [prefix, metadata, ...body], metadataSize: prefix.length + metadata.length, bodySize };
}

function countNulls({ validity, length }: Column): number {
  if (validity === null) return 0;
  let nulls = 0;
  for (let row = 0; row < length; row++) {
    if (validity[row >> 3] === 0xff) row |= 7;
    else nulls += (~validity[row >> 3] >> (row & 7)) & 1;
  }
  return nulls;
}
