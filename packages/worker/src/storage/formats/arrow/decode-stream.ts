import type { Schema } from '#planner/types/data-type';
import type { Batches } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { MemoryBytes } from '../../stores/file-bytes.js';
import { sparkSchemaOf } from './arrow-type.js';
import { readLayout } from './layout.js';
import { readBatches } from './read-batches.js';

/** Decodes an Arrow IPC stream or file held in memory. The batches are borrowed, from buffers that `scope` owns. */
export function decodeIpc(bytes: Uint8Array, scope: TaskScope): { schema: Schema; batches: Batches } {
  const source = new MemoryBytes(bytes);
  const layout = readLayout(source);
  const schema = sparkSchemaOf(layout.fields);
  return { schema, batches: readBatches(source, layout, schema, { from: 0, to: layout.positions.length }, scope) };
}
