import type { InputFile } from '#planner/plan/source';
import { type DataType, type Field, structType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { readValue } from '../../../columns/read-value.js';
import { TaskScope } from '../../../memory/task-scope.js';
import { parquet } from '../../formats/parquet/format.js';
import { withFetched } from '../../stores/fetched-ranges.js';
import { fileRemoved, inFile } from '../../stores/file-errors.js';
import { ACTION_TYPE, checkedAction } from './action-columns.js';
import type { Action } from './actions.js';
import type { Checkpoint, Log } from './log.js';

/** The actions of each of a checkpoint's files, and of the sidecars that they name. */
export async function* readCheckpoint(log: Log, { parts }: Checkpoint): AsyncIterable<readonly Action[]> {
  for (const part of parts) {
    const actions = await (part.name.endsWith('.json') ? log.readLines(part) : readRows(log, part));
    yield actions;
    for (const { sidecar } of actions) {
      if (!sidecar) continue;
      const path = log.locate(sidecar.path, log.pathOf('_sidecars'));
      const file = await log.store.stat(path);
      if (!file) throw fileRemoved(path);
      yield await readRows(log, file);
    }
  }
}

async function readRows({ context }: Log, input: InputFile): Promise<Action[]> {
  const [inspector, scanner] = await Promise.all([parquet.inspector(), parquet.scanner()]);
  const read = async () => {
    const file = { ...input, partitionValues: [], ...(await inspector.describe(input, {})) };
    const columns = file.schema
      .filter(({ name }) => ACTION_TYPE.fields.some((kind) => kind.name === name))
      .map(withoutParsedCopies);
    const request = { file, columns, filters: [], withLines: false };
    const split = await inspector.split(request, 1, async () => undefined).get(0);
    const actions: Action[] = [];
    const scope = new TaskScope(0);
    try {
      for await (const batch of scanner.read(request, split, scope)) {
        for (const [index, { name }] of columns.entries()) {
          const column = batch.decode?.(index) ?? batch.columns[index];
          for (let row = 0; row < batch.length; row++) {
            const value = readValue(column, row);
            if (value !== null) actions.push(checkedAction({ [name]: asJson(value, column.type) }, 'a row'));
          }
        }
        await context.breathe();
      }
    } finally {
      scope.close();
    }
    return actions;
  };
  return withFetched(input, context, read, [{ start: 0, end: input.size }]).catch((error) => {
    throw inFile(error, input.name);
  });
}

/** Statistics and partition values may be there a second time, in their own types. */
const withoutParsedCopies = (column: Field): Field =>
  column.type.kind === 'struct'
    ? { ...column, type: structType(column.type.fields.filter(({ name }) => !name.endsWith('_parsed'))) }
    : column;

/** The value as a commit would have it. */
function asJson(value: Value, type: DataType): unknown {
  if (value === null) return null;
  if (type.kind === 'map') return Object.fromEntries(value as [string, Value][]);
  if (type.kind !== 'struct') return value;
  const object: Record<string, unknown> = {};
  for (const [index, each] of type.fields.entries()) object[each.name] = asJson((value as Value[])[index], each.type);
  return object;
}
