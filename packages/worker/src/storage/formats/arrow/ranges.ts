import type { Schema } from '#planner/types/data-type';
import type { ByteSource } from '../../stores/file-bytes.js';
import type { ByteRange } from '../../stores/store.js';
import { nameFinder } from '../column-names.js';
import { type ArrowField, bufferCounts, nodeCount, nodeNumbers } from './arrow-type.js';
import { BatchOutline } from './body.js';
import type { ArrowLayout } from './layout.js';
import { BATCH_MESSAGE, DICTIONARY_MESSAGE, expectMessage, FIRST_READ_BYTES } from './message.js';
import type { BatchRange } from './read-batches.js';

/** A smaller batch is fetched whole, which is quicker than first asking its header where the columns are. */
const MIN_PICKED_BYTES = 2 ** 18;

/** The bytes that reading these columns of these batches takes. */
export function rangesOf(source: ByteSource, layout: ArrowLayout, columns: Schema, { from, to }: BatchRange) {
  const { fields, positions, sizes, dictionaries } = layout;
  const ranges: ByteRange[] = [];
  for (let batch = Math.floor(from); batch < to; batch++) {
    const start = positions[batch];
    if (sizes[batch] < MIN_PICKED_BYTES || columns.length === fields.length)
      ranges.push({ start, end: start + Math.max(sizes[batch], FIRST_READ_BYTES) });
    else {
      const body = new BatchOutline(expectMessage(source, start, BATCH_MESSAGE), bufferCounts(fields));
      ranges.push(...bufferRanges(body, fields, columns));
    }
  }
  for (const { position } of from < to ? dictionaries : [])
    ranges.push({ start: position, end: expectMessage(source, position, DICTIONARY_MESSAGE).end + FIRST_READ_BYTES });
  return ranges;
}

export function bufferRanges(body: BatchOutline, fields: readonly ArrowField[], columns: Schema): ByteRange[] {
  const find = nameFinder(fields);
  const firstNodes = nodeNumbers(fields, 0);
  const ranges: ByteRange[] = [];
  for (const index of columns.map(({ name }) => find(name))) {
    const end = firstNodes[index] + nodeCount(fields[index]);
    for (let node = firstNodes[index]; node < end; node++)
      for (let buffer = 0; buffer < body.bufferCount(node); buffer++) ranges.push(body.storedRange(node, buffer));
  }
  return ranges;
}
