import { BatchBuilder } from '../../columns/batch-builder.js';
import { type Batch, batchByteSize } from '../../columns/column.js';
import { sliceBatch } from '../../columns/slice.js';
import type { TaskScope } from '../../memory/task-scope.js';
import type { ColumnStatistics, FileWriter, Writer, WriterSettings } from '../formats/writer.js';
import { OutputFile } from '../stores/output-file.js';

export interface PartSettings extends WriterSettings {
  readonly maxRecordsPerFile?: number;
  /** Whether each file comes with its columns' statistics, where the format keeps them. */
  readonly reportsStatistics?: boolean;
}

export interface WrittenFile {
  readonly path: string;
  /** The `key=value` folders that it belongs in. */
  readonly folders: readonly string[];
  /** Its place among its task's files for those folders. */
  readonly ordinal: number;
  readonly rowCount: number;
  readonly size: number;
  readonly statistics?: readonly ColumnStatistics[];
}

const DEFAULT_GROUP = { rows: 8192, bytes: 2 ** 20 };

/** A task's files for one folder, with the rows that are yet to go into the last. */
export class PartFiles {
  readonly finished: WrittenFile[] = [];
  pendingBytes = 0;
  private pending: BatchBuilder | undefined;
  private current: { readonly output: OutputFile; readonly writer: FileWriter } | undefined;
  /** Of the current file, with those that are pending. */
  private rowCount = 0;

  constructor(
    private readonly pathStart: string,
    private readonly folders: readonly string[],
    private readonly writer: Writer,
    private readonly settings: PartSettings,
    /** For the pending rows alone. */
    private readonly scope: TaskScope,
  ) {}

  /** Adds all the batch's rows, or the named ones. */
  add(batch: Batch, rows?: Int32Array): void {
    const { maxRecordsPerFile = Infinity } = this.settings;
    const count = (rows ?? batch).length;
    for (let start = 0, end = 0; start < count; start = end) {
      end = Math.min(count, start + maxRecordsPerFile - this.rowCount);
      if (rows) this.gather(batch, rows.subarray(start, end));
      else if (this.writer.group) this.gather(sliceBatch(batch, start, end));
      else this.write(sliceBatch(batch, start, end));
      this.rowCount += end - start;
      if (this.rowCount === maxRecordsPerFile) this.finish();
    }
  }

  /** Writes out the pending rows, and gives their memory back. */
  flush(): void {
    if (this.pending?.length) this.write(this.pending.view());
    this.pending = undefined;
    this.pendingBytes = 0;
    this.scope.close();
  }

  /** Ends the current file, if there is one. */
  finish(): void {
    this.flush();
    if (!this.current) return;
    const { folders, rowCount, finished, current } = this;
    current.writer.finish();
    const { path, size } = current.output;
    const statistics = this.settings.reportsStatistics ? current.writer.statistics?.() : undefined;
    finished.push({ path, folders, ordinal: finished.length, rowCount, size, statistics });
    this.current = undefined;
    this.rowCount = 0;
  }

  private gather(batch: Batch, rows?: Int32Array): void {
    this.pending ??= new BatchBuilder(this.settings.schema, this.scope);
    if (rows) this.pending.appendRows(batch, rows, rows.length);
    else this.pending.appendRange(batch);
    const view = this.pending.view();
    this.pendingBytes = batchByteSize(view);
    const group = this.writer.group ?? DEFAULT_GROUP;
    if (view.length < group.rows && this.pendingBytes < group.bytes) return;
    // Of many folders, each may have seen its last row.
    if (rows) this.flush();
    else {
      this.write(view);
      this.pending.reset();
      this.pendingBytes = 0;
    }
  }

  private write(batch: Batch): void {
    if (!this.current) {
      const output = new OutputFile(`${this.pathStart}-${this.finished.length}`);
      this.current = { output, writer: this.writer.open(output) };
    }
    this.current.writer.write(batch);
  }
}
