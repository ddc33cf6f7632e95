import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Schema } from '#planner/types/data-type';
import type { Batch } from '../../columns/column.js';
import { readValue } from '../../columns/read-value.js';
import { KeyTable } from '../../keys/key-table.js';
import { InnerScope, type TaskScope } from '../../memory/task-scope.js';
import { valueFormatter } from '../../values/value-text.js';
import { formatOf } from '../formats/registry.js';
import { writeFailure } from '../stores/file-errors.js';
import { checkRows, type RowChecks } from './check-rows.js';
import { folderName } from './folder-names.js';
import { PartFiles, type PartSettings, type WrittenFile } from './part-files.js';

/** Where and how the tasks of a job write. Its schema is the files', which lack the partition columns. */
export interface Sink extends PartSettings {
  /** The output as the user named it, for errors. */
  readonly name: string;
  /** A hidden folder, from which the commit takes the files of the attempts that succeeded. */
  readonly staging: string;
  /** Which columns of a batch go into the files. */
  readonly ordinals: readonly number[];
  readonly partitionBy: readonly (Schema[number] & { readonly ordinal: number })[];
  readonly checks?: RowChecks;
}

export interface WrittenPart {
  readonly rowCount: number;
  /** Complete files, each with the `key=value` folders that it belongs in. A task without rows has none. */
  readonly files: readonly WrittenFile[];
}

/** What a task holds back, across all its files, so that they are written in large groups. */
const PENDING_BYTES = { least: 4 * 2 ** 20, most: 32 * 2 ** 20 };

/** Writes one partition. Each call has a folder of its own, so an attempt that was lost leaves nothing in the next. */
export async function writePart(
  sink: Sink,
  batches: AsyncIterable<Batch>,
  scope: TaskScope,
  memoryLimit: number,
): Promise<WrittenPart> {
  const writer = await formatOf(sink.format).writer(sink);
  // Builders take up to twice what they hold, and the query's operators need the rest.
  const pendingLimit = Math.max(PENDING_BYTES.least, Math.min(memoryLimit / 4, PENDING_BYTES.most));
  const files: PartFiles[] = [];
  let attempt: string | undefined;
  const openFile = (folders: readonly string[]) => {
    attempt ??= mkdtempSync(join(sink.staging, 'attempt-'));
    files.push(new PartFiles(join(attempt, String(files.length)), folders, writer, sink, new InnerScope(scope)));
  };
  const keyTypes = sink.partitionBy.map(({ type }) => type);
  const keys = keyTypes.length > 0 ? new KeyTable(keyTypes, scope) : undefined;
  const formatters = sink.partitionBy.map(({ type }) => valueFormatter(type, sink.timeZone));

  const route = (table: KeyTable, batch: Batch, rows: Batch) => {
    const keyColumns = sink.partitionBy.map(({ ordinal }) => batch.columns[ordinal]);
    const ids = table.insert(keyColumns, batch.length);
    while (files.length < table.size) {
      const values = table.keys().map((column) => readValue(column, files.length));
      openFile(
        values.map((value, i) => folderName(sink.partitionBy[i].name, value === null ? null : formatters[i](value))),
      );
    }
    for (const [id, members] of groupRows(ids, batch.length)) files[id].add(rows, members);
  };

  let rowCount = 0;
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    if (sink.checks) checkRows(batch, sink.checks, sink.name);
    const rows = { length: batch.length, columns: sink.ordinals.map((ordinal) => batch.columns[ordinal]) };
    writing(sink, () => {
      if (keys) route(keys, batch, rows);
      else {
        if (files.length === 0) openFile([]);
        files[0].add(rows);
      }
      relieve(files, pendingLimit);
    });
    rowCount += batch.length;
  }
  for (const file of files) writing(sink, () => file.finish());
  for (const [counter, amount] of Object.entries(writer.counters?.() ?? {}))
    if (amount > 0) scope.count(counter, amount);
  return { rowCount, files: files.flatMap(({ finished }) => finished) };
}

function writing(sink: Sink, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw writeFailure(error, sink.name);
  }
}

/** The rows of each id, in order. */
function groupRows(ids: Int32Array, count: number): [id: number, rows: Int32Array][] {
  const groups = new Map<number, number[]>();
  for (let row = 0; row < count; row++) {
    const group = groups.get(ids[row]);
    if (group) group.push(row);
    else groups.set(ids[row], [row]);
  }
  return Array.from(groups, ([id, rows]) => [id, Int32Array.from(rows)]);
}

/** Past the limit, writes out the files that hold most back until half of it is free. */
function relieve(files: readonly PartFiles[], limit: number): void {
  let pending = files.reduce((sum, file) => sum + file.pendingBytes, 0);
  if (pending <= limit) return;
  for (const file of files.toSorted((a, b) => b.pendingBytes - a.pendingBytes)) {
    if (pending <= limit / 2) break;
    pending -= file.pendingBytes;
    file.flush();
  }
}
