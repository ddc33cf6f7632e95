import { atLeast } from '../../../memory/grow.js';
import { decompress } from '../../codecs/codecs.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import { VARIADIC } from './arrow-type.js';
import { getInt64 } from './flatbuffer.js';
import { batchOf, codecOf, type Message } from './message.js';

/** One record batch: a node for each field, in depth-first order, and each node's buffers. */
export interface Body {
  readonly length: number;
  rowCount(node: number): number;
  hasNulls(node: number): boolean;
  bufferCount(node: number): number;
  size(node: number, buffer: number): number;
  /** Fills `target` from `start` on. The caller has checked the range against `size`. */
  copy(node: number, buffer: number, start: number, target: Uint8Array): void;
  /** The whole buffer, kept for as long as the body is. */
  whole(node: number, buffer: number): Uint8Array;
  /** The place of the batch in its stream, which decides the dictionaries that hold for it. */
  readonly position: number;
}

/** Nodes and buffers are each described by two 64-bit integers. */
const ENTRY_BYTES = 16;

/** Room for whole buffers, by number, which each batch of a file takes over from the one before. */
export class BufferPool {
  private readonly buffers = new Map<number, Uint8Array>();

  take(buffer: number, size: number): Uint8Array {
    const bytes = atLeast(this.buffers.get(buffer) ?? new Uint8Array(0), size);
    this.buffers.set(buffer, bytes);
    return bytes.subarray(0, size);
  }
}

/** The pool's number for compressed bytes, which are needed only until they are expanded. */
const COMPRESSED = -1;

/** A batch that stays where it is, but for the byte ranges asked for. Its codec must have been loaded. */
export class MessageBody implements Body {
  readonly length: number;
  readonly position: number;
  bytesRead = 0;
  private readonly codec;
  private readonly nodes: DataView;
  private readonly buffers: DataView;
  /** The number of each node's first buffer, and then of all buffers. */
  private readonly firstBuffers = [0];
  private readonly loaded = new Map<number, Uint8Array>();

  constructor(
    private readonly source: ByteSource,
    private readonly message: Message,
    bufferCounts: readonly number[],
    private readonly pool = new BufferPool(),
  ) {
    const batch = batchOf(message);
    this.length = batch.int64(0);
    this.position = message.bodyStart;
    this.codec = codecOf(message);
    this.nodes = batch.structs(1, ENTRY_BYTES);
    this.buffers = batch.structs(2, ENTRY_BYTES);
    const variadicCounts = batch.structs(4, 8);
    let total = 0;
    let variadicAt = 0;
    for (const count of bufferCounts) {
      if (count === VARIADIC) {
        const extra = variadicAt < variadicCounts.byteLength ? getInt64(variadicCounts, variadicAt) : -1;
        if (extra < 0) throw corrupt('an Arrow batch does not count the buffers of a view column');
        total += 2 + extra;
        variadicAt += 8;
      } else total += count;
      this.firstBuffers.push(total);
    }
    if (this.nodes.byteLength !== bufferCounts.length * ENTRY_BYTES || this.buffers.byteLength !== total * ENTRY_BYTES)
      throw corrupt('an Arrow batch does not have the columns of its schema');
    const isSound = bufferCounts.length > 0 ? this.length === this.rowCount(0) : this.length < 2 ** 31;
    if (!isSound || this.length < 0) throw corrupt('an Arrow batch has the wrong number of rows');
  }

  rowCount(node: number): number {
    return getInt64(this.nodes, node * ENTRY_BYTES);
  }

  hasNulls(node: number): boolean {
    return getInt64(this.nodes, node * ENTRY_BYTES + 8) !== 0;
  }

  bufferCount(node: number): number {
    return this.firstBuffers[node + 1] - this.firstBuffers[node];
  }

  size(node: number, buffer: number): number {
    return this.codec ? this.whole(node, buffer).length : this.storedSize(node, buffer);
  }

  /** The bytes that a buffer takes in the file. */
  storedSize(node: number, buffer: number): number {
    const entry = (this.firstBuffers[node] + buffer) * ENTRY_BYTES;
    const offset = getInt64(this.buffers, entry);
    const size = getInt64(this.buffers, entry + 8);
    if (offset < 0 || size < 0 || this.message.bodyStart + offset + size > this.message.end)
      throw corrupt('an Arrow buffer lies outside its batch');
    return size;
  }

  copy(node: number, buffer: number, start: number, target: Uint8Array): void {
    if (this.codec) target.set(this.whole(node, buffer).subarray(start, start + target.length));
    else {
      this.source.readInto(target, this.startOf(node, buffer) + start);
      this.bytesRead += target.length;
    }
  }

  whole(node: number, buffer: number): Uint8Array {
    const number = this.firstBuffers[node] + buffer;
    let bytes = this.loaded.get(number);
    if (!bytes) {
      bytes = this.pool.take(this.codec ? COMPRESSED : number, this.storedSize(node, buffer));
      this.source.readInto(bytes, this.startOf(node, buffer));
      this.bytesRead += bytes.length;
      if (this.codec) {
        const expanded = this.expand(bytes);
        bytes = this.pool.take(number, expanded.length);
        bytes.set(expanded);
      }
      this.loaded.set(number, bytes);
    }
    return bytes;
  }

  private startOf(node: number, buffer: number): number {
    return this.message.bodyStart + getInt64(this.buffers, (this.firstBuffers[node] + buffer) * ENTRY_BYTES);
  }

  /** A compressed buffer starts with its full size, or with -1 when the writer left it as it was. */
  private expand(stored: Uint8Array): Uint8Array {
    if (!this.codec || stored.length === 0) return stored;
    if (stored.length < 8) throw corrupt('a compressed Arrow buffer has no size');
    const size = getInt64(new DataView(stored.buffer), stored.byteOffset);
    return size === -1 ? stored.subarray(8) : decompress(this.codec, stored.subarray(8), size);
  }
}
