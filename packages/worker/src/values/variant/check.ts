// Variants from files and servers are checked as they are copied in, so that the code that reads them can trust them.
import base64 from 'assembly:variants';
import { PartwiseError } from '#planner/errors';
import { MAX_PRECISION, type VariantKeys } from '#planner/types/data-type';
import type { BytesColumn, Column } from '../../columns/column.js';
import { instantiateOverHeap } from '../../memory/arena.js';
import type { BufferOwner, HeapBuffer } from '../../memory/heap-buffer.js';
import { MAX_VARIANT_BYTES, MAX_VARIANT_DEPTH } from './encoding.js';
import { encodeKeys } from './wanted-keys.js';

export const malformedVariant = (fault: string) =>
  new PartwiseError('MALFORMED_VARIANT', `A variant is corrupt: ${fault}.`);

/** In the order of `Fault` in assembly/variants. */
const FAULTS = [
  'a value is cut short',
  'its metadata lacks a key',
  `it nests more than ${MAX_VARIANT_DEPTH} levels deep`,
  'a value has an unknown type',
  `a decimal has over ${MAX_PRECISION} digits`,
  'its metadata is not of version 1',
  'its metadata is cut short',
  'the offsets of its keys go backwards',
];

interface Loops {
  openMetadata(start: number, limit: number): number;
  copyVariant(start: number, limit: number, wanted: number, target: number, withMetadata: boolean): number;
}

let loaded: Loops | undefined;

function checked(result: number): number {
  if (result < FAULTS.length) throw malformedVariant(FAULTS[result]);
  return result;
}

/** A binary column of one batch, by addresses in the arena. The rows of an encoded one are read among its entries. */
export class StoredBytes {
  private readonly base: number;
  private readonly offsets: Int32Array;
  private readonly codes: Int32Array | undefined;

  constructor(column: Column, owner: BufferOwner) {
    const entries = (column.encoding?.entries ?? column) as BytesColumn;
    this.base = owner.heapBuffer().addressOf(entries.bytes);
    this.offsets = entries.offsets;
    this.codes = column.encoding?.codes;
  }

  start(row: number): number {
    return this.base + this.offsets[this.codes ? this.codes[row] : row];
  }

  end(row: number): number {
    return this.base + this.offsets[(this.codes ? this.codes[row] : row) + 1];
  }
}

/** The address of the keys, or 0 for all. */
export const keysAddress = (keys: VariantKeys | undefined, owner: BufferOwner) =>
  keys ? owner.heapBuffer().addressOf(encodeKeys(keys)) : 0;

/** Appends checked bytes to a buffer. A thread's loops hold one metadata, so only one of these may be at work. */
export class CheckedCopy {
  length = 0;
  /** The address of the metadata. */
  root = 0;
  private metadataSize = 0;
  private readonly loops: Loops;

  constructor(readonly buffer: HeapBuffer) {
    loaded ??= instantiateOverHeap<Loops>(Buffer.from(base64, 'base64'));
    this.loops = loaded;
  }

  open(metadata: StoredBytes, row: number): void {
    const start = metadata.start(row);
    this.metadataSize = checked(this.loops.openMetadata(start, metadata.end(row))) - start;
    this.root = start;
  }

  /** Gives the address of the copy. */
  append(values: StoredBytes, row: number, wanted: number, withMetadata: boolean): number {
    const start = values.start(row);
    const limit = values.end(row);
    if (Math.max(limit - start, this.metadataSize) > MAX_VARIANT_BYTES) {
      const reason = `A variant may take at most ${MAX_VARIANT_BYTES / 2 ** 20} MB.`;
      throw new PartwiseError('VARIANT_CONSTRUCTOR_SIZE_LIMIT', reason);
    }
    const target = this.reserve(this.metadataSize + limit - start);
    this.length += checked(this.loops.copyVariant(start, limit, wanted, target, withMetadata)) - target;
    return target;
  }

  /** Gives the address of room for this many more bytes. */
  reserve(size: number): number {
    const { buffer, length } = this;
    if (length + size > buffer.capacity || buffer.address === 0) buffer.reserve(2 * length + size + 1, length);
    return buffer.address + length;
  }
}
