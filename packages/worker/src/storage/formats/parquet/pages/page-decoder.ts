import type { Schema } from '#planner/types/data-type';
import { byteSize, type Column } from '../../../../columns/column.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import type { ByteSource } from '../../../stores/file-bytes.js';
import { prunedType, sparkTypeOf } from '../../arrow/arrow-type.js';
import { nameFinder } from '../../column-names.js';
import { HEADER_FIELDS } from '../page-header.js';
import type { Chunk } from '../row-groups.js';
import type { ParquetField } from '../schema.js';
import { type Assembler, createAssembler } from './assemble.js';
import { RowChoice } from './row-choice.js';

/** A batch stays in the cache, unless it has so many columns that their fixed costs would dominate. */
const BATCH_BYTES = 512 * 1024;
const MIN_BYTES_PER_LEAF = 16 * 1024;
const MAX_BATCH_ROWS = 65_536;
/** Conditions that left few rows of the last batch may leave all of the next, so a column counts for at least this. */
const MIN_SHARE = 1 / 8;
/** A dictionary column takes only its codes, unless it is flattened. That may make it this many times larger at most. */
const MAX_FLATTENING = 4;
const CODE_BYTES = 4;
/** The rows by which a column is found to be larger than the file says, as when one long entry is in most rows. */
const SAMPLE_ROWS = 32;

/** Decodes the wanted columns of one file, one page of each at a time. */
export class PageDecoder {
  private readonly assemblers: readonly Assembler[];
  private readonly choice: RowChoice;
  private readonly budget: number;
  /** For each column: the bytes of a row by the file's word and by the last batch, and the share of it that was read. */
  private readonly loads: { stated: number; seen: number; share: number; isCoded: boolean }[];
  private mostRows = 1024;

  /** `fields` are the file's, pruned to `wanted`. */
  constructor(bytes: ByteSource, fields: readonly ParquetField[], wanted: Schema, scope: TaskScope) {
    const [compressed, spare, picks] = [scope.heapBuffer(), scope.heapBuffer(), scope.heapBuffer()];
    const find = nameFinder(fields);
    const [cursor, header] = [scope.heapBuffer().ints(2), scope.heapBuffer().doubles(HEADER_FIELDS)];
    const source = { bytes, scope, compressed, spare, picks, cursor, fields: header };
    this.assemblers = wanted.map(({ name, type }) => {
      const field = fields[find(name)];
      return createAssembler(field, prunedType(sparkTypeOf(field), type), source);
    });
    this.choice = new RowChoice(scope);
    this.budget = Math.max(BATCH_BYTES, MIN_BYTES_PER_LEAF * this.assemblers.flatMap(({ readers }) => readers).length);
    this.loads = wanted.map(() => ({ stated: 0, seen: 0, share: 1, isCoded: false }));
  }

  /** Starts on a row group. */
  open(rowCount: number, chunkOf: (of: Pick<ParquetField, 'leaf'>) => Chunk): void {
    for (const [index, { readers }] of this.assemblers.entries()) {
      const sizes = readers.map((reader) => reader.open(chunkOf(reader), rowCount));
      this.loads[index].stated = sizes.reduce((sum, size) => sum + size, 0);
    }
  }

  /** Starts a batch with some of the rows `start .. end` of the group, and gives their number. */
  startBatch(start: number, end: number): number {
    let rowBytes = 0;
    for (const load of this.loads) {
      const flat = Math.max(load.stated, load.seen);
      rowBytes += (load.isCoded ? Math.max(CODE_BYTES, flat / MAX_FLATTENING) : flat) * Math.max(load.share, MIN_SHARE);
      load.share = 0;
    }
    const most = Math.min(Math.ceil(this.budget / rowBytes), this.mostRows);
    this.mostRows = MAX_BATCH_ROWS;
    this.choice.open(start, Math.ceil((end - start) / Math.ceil((end - start) / most)));
    return this.choice.length;
  }

  /** One column of the batch, or of some of its rows. It is borrowed until the next batch. */
  decode(index: number, rows: Int32Array | undefined): Column {
    const { length } = this.choice;
    const assembler = this.assemblers[index];
    this.choice.choose(rows);
    for (const reader of assembler.readers) reader.read(this.choice);
    const column = assembler.assemble(rows?.length ?? length);
    const sample = Math.min(column.length, SAMPLE_ROWS);
    Object.assign(this.loads[index], {
      seen: byteSize(column, 0, sample) / sample,
      share: column.length / length,
      isCoded: column.encoding?.kind === 'dictionary',
    });
    return column;
  }
}
