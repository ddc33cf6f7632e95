import { PartwiseError } from '#planner/errors';
import type { DataType, Schema } from '#planner/types/data-type';
import { createBuilder } from '../../../columns/builder.js';
import { type Batch, byteSize, type Column } from '../../../columns/column.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import type { ArrowField } from './arrow-type.js';
import type { Body } from './body.js';
import { fieldDecoders } from './decode-column.js';
import { type Decoder, type EntryReader, WindowTooLarge } from './decoder.js';

/** The bodies that, end to end, hold dictionary `id` as it stands for `user`. Those seen before must come as the same objects. */
export type DictionaryBodies = (id: number, values: ArrowField, user: Body) => readonly Body[];

/** Small enough to be in the cache still when the kernels come to it, large enough to make each batch's fixed costs small. */
const WINDOW_BYTES = 384 * 1024;
const MAX_WINDOW_ROWS = 65_536;
/** Wide tables get larger windows instead of many tiny reads. */
const MIN_BYTES_PER_NODE = 16 * 1024;

const roundUpTo8 = (rows: number) => Math.ceil(rows / 8) * 8;

/** Decodes the wanted columns of record batches, in windows of rows whose size does not depend on the batch's. */
export class BatchDecoder {
  /** The nodes that are read. */
  readonly nodes: number[] = [];
  private readonly dictionaries: { node: number; entriesFor: EntryReader }[] = [];
  private readonly decoders: readonly Decoder[];

  constructor(
    fields: readonly ArrowField[],
    wanted: Schema,
    private readonly dictionaryBodies: DictionaryBodies,
    private readonly scope: TaskScope,
  ) {
    const dictionary = this.dictionary.bind(this);
    this.decoders = fieldDecoders(fields, 0, wanted, { scope, nodes: this.nodes, dictionary });
  }

  /** Rows `start .. end` in borrowed batches. `start` is a multiple of 8. */
  *windows(body: Body, start = 0, end = body.length): Generator<Batch> {
    let step = this.windowRows(body, end - start);
    for (let row = start; row < end; ) {
      const last = Math.min(row + step, end);
      const columns = this.tryDecode(body, row, last);
      if (columns) {
        yield { length: last - row, columns };
        row = last;
      } else if (step > 8) step = roundUpTo8(step / 2);
      else throw new PartwiseError('EXCEED_LIMIT_LENGTH', 'A few rows of one Arrow column take more than 2 GB.');
    }
  }

  private tryDecode(body: Body, start: number, end: number): Column[] | undefined {
    try {
      return this.decoders.map((decode) => decode(body, start, end));
    } catch (error) {
      if (error instanceof WindowTooLarge) return undefined;
      throw error;
    }
  }

  private windowRows(body: Body, rows: number): number {
    let bytes = 1;
    for (const node of this.nodes) {
      for (let buffer = body.bufferCount(node) - 1; buffer > 0; buffer--) bytes += body.size(node, buffer);
    }
    for (const { node, entriesFor } of this.dictionaries) {
      const values = entriesFor(body).entries;
      if (values.length > 0) bytes += (body.rowCount(node) * byteSize(values)) / values.length;
    }
    const budget = Math.max(WINDOW_BYTES, this.nodes.length * MIN_BYTES_PER_NODE);
    const most = Math.min(MAX_WINDOW_ROWS, Math.max(1, (budget * body.length) / Math.max(1, bytes)));
    return roundUpTo8(rows / Math.ceil(rows / most));
  }

  /** Keeps a dictionary's values, adding those of deltas and starting anew at a replacement. */
  private dictionary(node: number, id: number, values: ArrowField, type: DataType): EntryReader {
    const wanted = [{ name: values.name, type, nullable: true }];
    const decoder = new BatchDecoder([values], wanted, this.dictionaryBodies, this.scope);
    const builder = createBuilder(type);
    let held: readonly Body[] = [];
    let current = { entries: builder.view(), count: 0 };
    let lastUser: Body | undefined;
    const update = (user: Body) => {
      const bodies = this.dictionaryBodies(id, values, user);
      const isSame = held.every((body, index) => body === bodies[index]);
      if (isSame && held.length === bodies.length) return;
      // A delta cannot follow the NULL that has been added.
      const kept = isSame && builder.length === current.count ? held.length : 0;
      if (kept === 0) builder.reset();
      for (const body of bodies.slice(kept)) {
        for (const { length, columns } of decoder.windows(body)) builder.appendRange(columns[0], 0, length);
      }
      [held, current] = [bodies, { entries: builder.view(), count: builder.length }];
    };
    const entriesFor: EntryReader = (user, withNull) => {
      if (user !== lastUser) update(user);
      lastUser = user;
      if (withNull && builder.length === current.count) {
        builder.appendNull();
        current = { ...current, entries: builder.view() };
      }
      return current;
    };
    this.dictionaries.push({ node, entriesFor });
    return entriesFor;
  }
}
