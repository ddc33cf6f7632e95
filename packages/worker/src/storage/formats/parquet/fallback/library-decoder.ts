import type { TaskScope } from '../../../../memory/task-scope.js';
import type { ByteSource } from '../../../stores/file-bytes.js';
import type { Body } from '../../arrow/body.js';
import { decodeRows } from '../library.js';
import { decodedSize, type Stretch } from '../row-groups.js';
import type { ParquetField } from '../schema.js';
import { extractRowGroup } from './extract.js';

/** The library holds all the rows that it is asked for at once, so a larger row group is decoded in several goes. */
const MAX_DECODED_BYTES = 64 * 2 ** 20;
const BATCH_BYTES = 512 * 1024;
const BATCH_ROWS = { least: 1024, most: 65_536 };

/** Decodes whatever the page decoder declines. */
export function libraryDecoder(source: ByteSource, fields: readonly ParquetField[], scope: TaskScope) {
  const scratch = scope.heapBuffer();
  return function* ({ group, start, end }: Stretch): Iterable<Body> {
    const { file, dictionaryBytes } = extractRowGroup(source, fields, group, scratch);
    scope.count('bytesRead', file.length);
    scope.count('libraryRows', end - start);
    const rowsIn = (bytes: number) => Math.ceil((bytes * group.rowCount) / (decodedSize(group) + dictionaryBytes));
    const step = rowsIn(MAX_DECODED_BYTES);
    const batchSize = Math.min(Math.max(rowsIn(BATCH_BYTES), BATCH_ROWS.least), BATCH_ROWS.most);
    for (let offset = start; offset < end; offset += step)
      yield* decodeRows(file, fields, { offset, limit: Math.min(step, end - offset), batchSize });
  };
}
