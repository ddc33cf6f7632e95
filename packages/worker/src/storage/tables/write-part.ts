import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Schema } from '#planner/types/data-type';
import { BatchBuilder } from '../../columns/batch-builder.js';
import { type Batch, batchByteSize } from '../../columns/column.js';
import { readValue } from '../../columns/read-value.js';
import { KeyTable } from '../../keys/key-table.js';
import type { TaskScope } from '../../memory/task-scope.js';
import { valueFormatter } from '../../values/value-text.js';
import { formatOf } from '../formats/registry.js';
import type { FileWriter, Writer, WriterSettings } from '../formats/writer.js';
import { writeFailure } from '../stores/file-errors.js';
import { OutputFile } from '../stores/output-file.js';
import { folderName } from './folder-names.js';

/** Where and how the tasks of a job write. Its schema is the files', which lack the partition columns. */
export interface Sink extends WriterSettings {
  /** The output as the user named it, for errors. */
  readonly name: string;
  /** A hidden folder, from which the commit takes the files of the attempts that succeeded. */
  readonly staging: string;
  /** Which columns of a batch go into the files. */
  readonly ordinals: readonly number[];
  readonly partitionBy: readonly (Schema[number] & { readonly ordinal: number })[];
}

export interface WrittenPart {
  readonly rowCount: number;
  /** Complete files, each with the `key=value` folders that it belongs in. A task without rows has none. */
  readonly files: readonly { readonly path: string; readonly folders: readonly string[] }[];
}

/** What a task holds back, across all its files, so that they are written in large groups. */
const MAX_PENDING_BYTES = 32 * 2 ** 20;
const DEFAULT_GROUP = { rows: 8192, bytes: 2 ** 20 };

/** One file of a task, with the rows that are yet to go into it. */
class PartFile {
  pendingBytes = 0;
  private pending: BatchBuilder | undefined;
  private readonly file: FileWriter;

  constructor(
    readonly path: string,
    readonly folders: readonly string[],
    private readonly writer: Writer,
    private readonly schema: Schema,
  ) {
    this.file = writer.open(new OutputFile(path));
  }

  /** Adds all the batch's rows, or the named ones. */
  add(batch: Batch, rows?: Int32Array): void {
    if (!rows && !this.writer.group) {
      this.file.write(batch);
      return;
    }
    this.pending ??= new BatchBuilder(this.schema);
    if (rows) this.pending.appendRows(batch, rows, rows.length);
    else this.pending.appendRange(batch);
    this.pendingBytes = batchByteSize(this.pending.view());
    const group = this.writer.group ?? DEFAULT_GROUP;
    if (this.pending.length >= group.rows || this.pendingBytes >= group.bytes) this.flush(!rows);
  }

  flush(keepBuffers = false): void {
    if (this.pending?.length) this.file.write(this.pending.view());
    if (keepBuffers) this.pending?.reset();
    else this.pending = undefined;
    this.pendingBytes = 0;
  }

  finish(): void {
    this.flush();
    this.file.finish();
  }
}

/** Writes one partition. Each call has a folder of its own, so an attempt that was lost leaves nothing in the next. */
export async function writePart(sink: Sink, batches: AsyncIterable<Batch>, scope: TaskScope): Promise<WrittenPart> {
  const writer = await formatOf(sink.format).writer(sink);
  const files: PartFile[] = [];
  let attempt: string | undefined;
  const openFile = (folders: readonly string[]) => {
    attempt ??= mkdtempSync(join(sink.staging, 'attempt-'));
    files.push(new PartFile(join(attempt, String(files.length)), folders, writer, sink.schema));
  };
  const keys = sink.partitionBy.length > 0 ? new KeyTable(sink.partitionBy.map(({ type }) => type)) : undefined;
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
    relieve(files);
  };

  let rowCount = 0;
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    const rows = { length: batch.length, columns: sink.ordinals.map((ordinal) => batch.columns[ordinal]) };
    writing(sink, () => {
      if (keys) return route(keys, batch, rows);
      if (files.length === 0) openFile([]);
      files[0].add(rows);
    });
    rowCount += batch.length;
  }
  for (const file of files) writing(sink, () => file.finish());
  for (const [counter, amount] of Object.entries(writer.counters?.() ?? {}))
    if (amount > 0) scope.count(counter, amount);
  return { rowCount, files: files.map(({ path, folders }) => ({ path, folders })) };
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
function relieve(files: readonly PartFile[]): void {
  let pending = files.reduce((sum, file) => sum + file.pendingBytes, 0);
  if (pending <= MAX_PENDING_BYTES) return;
  for (const file of files.toSorted((a, b) => b.pendingBytes - a.pendingBytes)) {
    if (pending <= MAX_PENDING_BYTES / 2) break;
    pending -= file.pendingBytes;
    file.flush();
  }
}
