import { BatchBuilder } from '../../../columns/batch-builder.js';
import type { RowEncoder, WriterSettings } from '../writer.js';
import { encodeRecordBatch, encodeSchema, endOfStream } from './encode-message.js';

/** Arrow's IPC stream format. */
export function arrowEncoder({ schema }: Pick<WriterSettings, 'schema'>): RowEncoder & { ending(): Uint8Array } {
  const compact = new BatchBuilder(schema);
  return {
    preamble: () => Buffer.concat(encodeSchema(schema).pieces),
    encode(batch) {
      compact.reset();
      compact.appendRange(batch);
      return Buffer.concat(encodeRecordBatch(compact.view()).pieces);
    },
    ending: endOfStream,
  };
}
