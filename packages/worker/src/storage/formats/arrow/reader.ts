import { openFile, withFile } from '../../stores/file-bytes.js';
import { isRemote } from '../../stores/paths.js';
import { cutEvenly } from '../cut-evenly.js';
import type { Reader } from '../format.js';
import { withRowNumbers } from '../row-numbers.js';
import { bufferCounts, sparkSchemaOf } from './arrow-type.js';
import { BatchOutline } from './body.js';
import { type ArrowLayout, readLayout } from './layout.js';
import { BATCH_MESSAGE, expectMessage } from './message.js';
import { bufferRanges, rangesOf } from './ranges.js';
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
      const storedBytes = bufferRanges(body, fields, columns).reduce((sum, { start, end }) => sum + end - start, 0);
      // A column that takes no room, or no column at all, still has rows to work on.
      const share = (storedBytes + body.length) / sizes[0];
      return body.length === 0 ? file.size : Math.min(share, 1) * file.size;
    });
  },

  split({ file }, count) {
    const cuts = cutEvenly(file.layout.sizes, count).map((cut) => (isRemote(file.path) ? Math.round(cut) : cut));
    return { count, get: (index) => ({ from: cuts[index], to: cuts[index + 1] }) };
  },

  ranges: ({ file, columns }, range) => withFile(file, (bytes) => rangesOf(bytes, file.layout, columns, range)),

  read({ file, columns, withLines }, range, scope) {
    const bytes = openFile(file, scope);
    const batches = readBatches(bytes, file.layout, columns, range, scope);
    return withLines ? withRowNumbers(batches, countRowsBefore(bytes, file.layout, range.from)) : batches;
  },
};
