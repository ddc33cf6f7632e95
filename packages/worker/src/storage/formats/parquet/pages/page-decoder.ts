import { InnerScope, type TaskScope } from '../../../../memory/task-scope.js';
import type { ByteSource } from '../../../stores/file-bytes.js';
import type { Body } from '../../arrow/body.js';
import { type ArrowNode, MemoryBody } from '../../arrow/memory-body.js';
import { decodedSize, type Stretch } from '../row-groups.js';
import type { ParquetField } from '../schema.js';
import { type Assembler, createAssembler, TOP_LEVEL } from './assemble.js';
import { Declined, declineUnless, PageBuffer } from './page-buffer.js';

/** A batch stays in the cache, unless it has so many columns that their fixed costs would dominate. */
const BATCH_BYTES = 320 * 1024;
const MIN_BYTES_PER_COLUMN = 16 * 1024;
const MAX_BATCH_ROWS = 65_536;

/** Decodes plain and dictionary pages, which are what writers choose by default, one page of each column at a time. */
export class PageDecoder {
  private readonly buffers: TaskScope;
  private assemblers: readonly Assembler[] | undefined;
  /** The rows of the next batch. The footer does not tell what a dictionary expands to, so this starts small. */
  private step = 1024;

  constructor(
    private readonly bytes: ByteSource,
    private readonly fields: readonly ParquetField[],
    scope: TaskScope,
  ) {
    this.buffers = new InnerScope(scope);
  }

  /** The rows of a stretch in borrowed batches, or only the first of them if it meets a page that it declines. */
  *decode(stretch: Stretch): Iterable<Body> {
    try {
      yield* this.batches(stretch);
    } catch (error) {
      if (!(error instanceof Declined)) throw error;
      this.buffers.close();
      this.assemblers = undefined;
    }
  }

  private *batches({ group, start, end }: Stretch): Iterable<Body> {
    this.assemblers ??= this.createAssemblers();
    const { assemblers } = this;
    const columns = assemblers.flatMap((assembler) => assembler.columns);
    const budget = Math.max(BATCH_BYTES, MIN_BYTES_PER_COLUMN * columns.length);
    const rowsFitting = (rows: number, bytes: number) => Math.min(Math.ceil((budget * rows) / bytes), MAX_BATCH_ROWS);
    this.step = Math.min(this.step, rowsFitting(group.rowCount, decodedSize(group)));
    for (const [index, column] of columns.entries()) column.open(group.chunks[index], start, this.step);
    for (let row = start; row < end; ) {
      const length = Math.min(this.step, end - row);
      row += length;
      for (const column of columns) column.read(length);
      if (row === group.rowCount) declineUnless(!columns.some((column) => column.hasMore()));
      const nodes: ArrowNode[] = [];
      for (const assembler of assemblers) assembler.assemble(length, nodes);
      const body = new MemoryBody(length, nodes);
      this.step = Math.min(2 * this.step, rowsFitting(length, body.byteSize));
      yield body;
    }
  }

  private createAssemblers(): Assembler[] {
    const source = { bytes: this.bytes, scope: this.buffers, compressed: new PageBuffer(this.buffers) };
    return this.fields.map((field) => createAssembler(field, TOP_LEVEL, source));
  }
}
