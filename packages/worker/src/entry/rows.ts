// Rows as the main thread makes and reads them: batches, and their values as text or as JavaScript.
export { BatchBuilder } from '../columns/batch-builder.js';
export { BATCH_ROWS, type Batch, batchByteSize, type Column, type FixedColumn } from '../columns/column.js';
export { allocateShared, decodeBatch, encodeBatch } from '../columns/encode-batch.js';
export { readValue } from '../columns/read-value.js';
export { sliceBatch } from '../columns/slice.js';
export { asBuffer } from '../columns/utf8.js';
export { fromJavaScript, microsOf, WrongValue } from '../values/from-javascript.js';
export { type Int64Style, objectShape, toJavaScript } from '../values/to-javascript.js';
export { valueFormatter } from '../values/value-text.js';
