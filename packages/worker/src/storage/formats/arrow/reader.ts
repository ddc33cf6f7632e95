import type { Schema } from '#planner/types/data-type';
import { openFile, withFile } from '../../stores/file-bytes.js';
import { nameFinder } from '../column-names.js';
import { cutEvenly } from '../cut-evenly.js';
import type { Reader } from '../format.js';
import { withRowNumbers } from '../row-numbers.js';
import { bufferCounts, nodeCount, nodeNumbers, sparkSchemaOf } from './arrow-type.js';
import { BatchOutline } from './body.js';
import { type ArrowLayout, readLayout } from './layout.js';
import { BATCH_MESSAGE, expectMessage } from './message.js';
import { type BatchRange, countRowsBefore, readBatches } from './read-batches.js';

/** Arrow IPC files and streams, and Feather version 2. */
export const arrowReader: Reader<ArrowLayout, BatchRange> = {
  async describe(file) {
    const layout = withFile(file, readLayout);
    return { schema: sparkSchemaOf(layout.fields), layout };
  },

  /** Takes the first batch as typical. */
  weigh({ file, columns }) {
    const { fields, positions, sizes } = file.layout;
    if (positions.length === 0) return 0;
    return withFile(file, (bytes) => {
      const body = new BatchOutline(expectMessage(bytes, positions[0], BATCH_MESSAGE), bufferCounts(fields));
      // A column that takes no room, or no column at all, still has rows to work on.
      const share = (storedBytes(body, file.layout, columns) + body.length) / sizes[0];
      return body.length === 0 ? file.size : Math.min(share, 1) * file.size;
    });
  },

  split({ file }, count) {
    const cuts = cutEvenly(file.layout.sizes, count);
    return { count, get: (index) => ({ from: cuts[index], to: cuts[index + 1] }) };
  },

  read({ file, columns, withLines }, range, scope) {
    const bytes = openFile(file, scope);
    const batches = readBatches(bytes, file.layout, columns, range, scope);
    return withLines ? withRowNumbers(batches, countRowsBefore(bytes, file.layout, range.from)) : batches;
  },
};

function storedBytes(body: BatchOutline, { fields }: ArrowLayout, columns: Schema): number {
  const find = nameFinder(fields);
  const firstNodes = nodeNumbers(fields, 0);
  let bytes = 0;
  for (const index of columns.map(({ name }) => find(name))) {
    const end = firstNodes[index] + nodeCount(fields[index]);
    for (let node = firstNodes[index]; node < end; node++) {
      for (let buffer = 0; buffer < body.bufferCount(node); buffer++) bytes += body.storedSize(node, buffer);
    }
  }
  return bytes;
}
