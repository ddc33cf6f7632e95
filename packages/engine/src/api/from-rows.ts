import { PartwiseError } from '#planner/errors';
import type { MemoryTable } from '#planner/plan/source';
import { type Schema, structType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { allocateShared, BATCH_ROWS, BatchBuilder, encodeBatch, fromJavaScript, WrongValue } from '#worker/entry/rows';

/** Copies objects, or arrays of values by position, into shared memory. */
export function tableFromRows(rows: Iterable<unknown>, schema: Schema, timeZone: string): MemoryTable {
  const read = fromJavaScript(structType(schema), false, timeZone);
  const builder = new BatchBuilder(schema);
  const chunks: MemoryTable['chunks'][number][] = [];
  const flush = () => {
    if (builder.length > 0)
      chunks.push({ bytes: encodeBatch(builder.view(), allocateShared), rowCount: builder.length });
    builder.reset();
  };
  let index = 0;
  try {
    for (const row of rows) {
      const values = read(row) as readonly Value[];
      for (let i = 0; i < values.length; i++) builder.columns[i].append(values[i]);
      if (++builder.length === BATCH_ROWS) flush();
      index++;
    }
  } catch (error) {
    if (!(error instanceof WrongValue)) throw error;
    throw new PartwiseError('INVALID_EXTERNAL_TYPE', `At rows[${index}]${error.path}, ${error.message}.`);
  }
  flush();
  return { kind: 'memory', schema, chunks };
}
