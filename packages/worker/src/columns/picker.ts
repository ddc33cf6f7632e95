// Makes encoded columns, and owns the buffers into which they flatten.
import type { DataType } from '#planner/types/data-type';
import { atLeast } from '../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../memory/heap-buffer.js';
import { BatchBuilder } from './batch-builder.js';
import { type Builder, createBuilder } from './builder.js';
import type { Batch, Column, Encoding, ListColumn } from './column.js';
import { encodedColumn, flat, zeroCodes } from './encoding.js';
import { anyNegative, elementRows, gatherOffsets, gatherValidity, gatherValues } from './gather.js';

/** Codes that have been followed through one set of rows, so that columns which shared codes still do. */
type Followed = Map<Int32Array, Int32Array>;

type Use = 'codes' | 'offsets' | 'elements';

const NO_INTS = new Int32Array(0);

/** Gives one column after another, of one type. Each is borrowed until the next, as are the arguments it was made of. */
export class Picker {
  private builder: Builder | undefined;
  private readonly children: Picker[] = [];
  private bits = new Uint8Array(0);
  private readonly scratch: Partial<Record<Use, { values: Int32Array; readonly buffer?: HeapBuffer }>> = {};

  /** With an owner, columns flatten into the arena. */
  constructor(private readonly owner?: BufferOwner) {}

  /** Some of a column's rows, none negative. Nothing is copied, and a dictionary or a constant stays one. */
  pick(column: Column, rows: Int32Array, followed?: Followed): Column {
    return this.through('selection', column, rows, followed);
  }

  /** Every code must name one of the entries. A caller that has the rows' `validity` spares working it out. */
  dictionary(entries: Column, codes: Int32Array, validity?: Uint8Array | null): Column {
    return this.encode({ kind: 'dictionary', entries: flat(entries), codes }, validity);
  }

  /** The only row of `entry`, `length` times. */
  constant(entry: Column, length: number): Column {
    return this.encode({ kind: 'constant', entries: flat(entry), codes: zeroCodes(length) });
  }

  private through(kind: Encoding['kind'], column: Column, rows: Int32Array, followed?: Followed): Column {
    const inner = column.encoding;
    if (!inner) return this.encode({ kind, entries: column, codes: rows });
    if (inner.kind === 'constant') return this.constant(inner.entries, rows.length);
    let codes = followed?.get(inner.codes);
    if (!codes) {
      codes = this.ints('codes', rows.length);
      gatherValues(inner.codes, 1, rows, rows.length, codes, 0);
      followed?.set(inner.codes, codes);
    }
    return this.encode({ ...inner, codes });
  }

  private encode(encoding: Encoding, known?: Uint8Array | null): Column {
    const column: Column = encodedColumn(encoding, {
      validity: () => (known === undefined ? this.validityOf(encoding) : known),
      flat: () => this.flatten(encoding, column.validity),
    });
    return column;
  }

  /** Flattens the top level only: the fields of a struct and the elements of a list wait until they too are read. */
  private flatten({ kind, entries, codes }: Encoding, validity: Uint8Array | null): Column {
    const { type } = entries;
    const { length } = codes;
    switch (entries.layout) {
      case 'fixed':
      case 'bytes': {
        this.builder ??= createBuilder(type, this.owner);
        this.builder.reset();
        this.builder.appendRows({ ...entries, validity: null }, codes, length);
        return { ...this.builder.view(), type, validity };
      }
      case 'struct': {
        const followed: Followed = new Map();
        const children = entries.children.map((child, i) => this.child(i).through(kind, child, codes, followed));
        return { layout: 'struct', type, length, validity, children };
      }
      case 'list':
        return { layout: 'list', type, length, validity, ...this.elementsOf(kind, entries, codes) };
    }
  }

  private elementsOf(kind: Encoding['kind'], list: ListColumn, rows: Int32Array) {
    const offsets = this.ints('offsets', rows.length + 1);
    offsets[0] = 0;
    const total = gatherOffsets(list.offsets, rows, rows.length, offsets, 0);
    const elements = this.ints('elements', total);
    elementRows(list.offsets, rows, rows.length, elements);
    return { offsets, child: this.child(0).through(kind === 'constant' ? 'dictionary' : kind, list.child, elements) };
  }

  private validityOf({ entries: { validity }, codes }: Encoding): Uint8Array | null {
    if (validity === null) return null;
    const bits = gatherValidity(validity, codes, codes.length);
    let common = 0xff;
    for (let at = 0; at < bits.length; at++) common &= bits[at];
    if (common === 0xff) return null;
    this.bits = atLeast(this.bits, bits.length);
    this.bits.set(bits);
    return this.bits.subarray(0, bits.length);
  }

  private ints(use: Use, length: number): Int32Array {
    this.scratch[use] ??= { values: NO_INTS, buffer: this.owner?.heapBuffer() };
    const scratch = this.scratch[use];
    scratch.values = atLeast(scratch.values, length, scratch.buffer);
    return scratch.values.subarray(0, length);
  }

  private child(index: number): Picker {
    this.children[index] ??= new Picker(this.owner);
    return this.children[index];
  }
}

/** Chooses rows of batches. The selection travels in the columns, which share it. */
export class BatchPicker {
  private readonly pickers: readonly Picker[];
  private copies: BatchBuilder | undefined;

  constructor(
    private readonly fields: readonly { readonly type: DataType }[],
    private readonly owner?: BufferOwner,
  ) {
    this.pickers = fields.map(() => new Picker(owner));
  }

  /** The batch is borrowed until the next call, and no longer than its arguments. */
  pick({ columns }: Batch, rows: Int32Array): Batch {
    const followed: Followed = new Map();
    return { length: rows.length, columns: columns.map((column, i) => this.pickers[i].pick(column, rows, followed)) };
  }

  /** As `pick`, of a batch whose columns serve as the entries of dictionaries, or of constants if it has one row. */
  lookUp({ columns, length }: Batch, codes: Int32Array): Batch {
    const encode = (entries: Column, i: number) =>
      length === 1 ? this.pickers[i].constant(entries, codes.length) : this.pickers[i].dictionary(entries, codes);
    return { length: codes.length, columns: columns.map(encode) };
  }

  /** As `pick`, where a negative row gives NULLs. No code can say that, so such a batch is copied. */
  pickOrNull(batch: Batch, rows: Int32Array): Batch {
    if (!anyNegative(rows, rows.length)) return this.pick(batch, rows);
    this.copies ??= new BatchBuilder(this.fields, this.owner);
    this.copies.reset();
    this.copies.appendRows(batch, rows, rows.length);
    return this.copies.view();
  }
}
