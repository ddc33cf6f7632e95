import type { HeapBuffer } from '../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { checkExpandedSize, decompress } from '../../codecs/codecs.js';
import type { ByteSource } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import type { ByteRange } from '../../stores/store.js';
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
  /** The whole buffer, kept until another body of its kind is read. */
  whole(node: number, buffer: number): Uint8Array;
  /** The place of the batch in its stream, which decides the dictionaries that hold for it. */
  readonly position: number;
}

/** Nodes and buffers are each described by two 64-bit integers. */
const ENTRY_BYTES = 16;

/** Room for whole buffers, by number, which each batch of a file takes over from the one before. */
export class BufferPool {
  private readonly buffers: HeapBuffer[] = [];
  private readonly loaded: Uint8Array[] = [];
  private holder: Body | undefined;
  /** For bytes that are needed only until they are expanded. */
  readonly compressed: HeapBuffer;

  constructor(private readonly scope: TaskScope) {
    this.compressed = scope.heapBuffer();
  }

  get(body: Body, number: number, load: (buffer: HeapBuffer) => Uint8Array): Uint8Array {
    if (body !== this.holder) this.loaded.length = 0;
    this.holder = body;
    this.buffers[number] ??= this.scope.heapBuffer();
    this.loaded[number] ??= load(this.buffers[number]);
    return this.loaded[number];
  }
}

/** What a batch's metadata says. */
export class BatchOutline {
  readonly length: number;
  readonly position: number;
  private readonly nodes: DataView;
  private readonly buffers: DataView;
  /** The number of each node's first buffer, and then of all buffers. */
  private readonly firstBuffers = [0];

  constructor(
    private readonly message: Message,
    bufferCounts: readonly number[],
  ) {
    const batch = batchOf(message);
    this.length = batch.int64(0);
    this.position = message.bodyStart;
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

  /** The bytes that a buffer takes in the file. */
  storedSize(node: number, buffer: number): number {
    const entry = this.numberOf(node, buffer) * ENTRY_BYTES;
    const offset = getInt64(this.buffers, entry);
    const size = getInt64(this.buffers, entry + 8);
    if (offset < 0 || size < 0 || this.message.bodyStart + offset + size > this.message.end)
      throw corrupt('an Arrow buffer lies outside its batch');
    return size;
  }

  storedRange(node: number, buffer: number): ByteRange {
    const start = this.startOf(node, buffer);
    return { start, end: start + this.storedSize(node, buffer) };
  }

  protected numberOf(node: number, buffer: number): number {
    return this.firstBuffers[node] + buffer;
  }

  protected startOf(node: number, buffer: number): number {
    return this.message.bodyStart + getInt64(this.buffers, this.numberOf(node, buffer) * ENTRY_BYTES);
  }
}

/** A batch that stays where it is, but for the byte ranges asked for. */
export class MessageBody extends BatchOutline implements Body {
  bytesRead = 0;
  private readonly codec;

  constructor(
    private readonly source: ByteSource,
    message: Message,
    bufferCounts: readonly number[],
    private readonly pool: BufferPool,
  ) {
    super(message, bufferCounts);
    this.codec = codecOf(message);
  }

  size(node: number, buffer: number): number {
    return this.codec ? this.whole(node, buffer).length : this.storedSize(node, buffer);
  }

  copy(node: number, buffer: number, start: number, target: Uint8Array): void {
    if (this.codec) target.set(this.whole(node, buffer).subarray(start, start + target.length));
    else {
      this.source.readInto(target, this.startOf(node, buffer) + start);
      this.bytesRead += target.length;
    }
  }

  whole(node: number, buffer: number): Uint8Array {
    return this.pool.get(this, this.numberOf(node, buffer), (target) => {
      const stored = (this.codec ? this.pool.compressed : target).take(this.storedSize(node, buffer));
      this.source.readInto(stored, this.startOf(node, buffer));
      this.bytesRead += stored.length;
      return this.expand(stored, target);
    });
  }

  /** A compressed buffer starts with its full size, or with -1 when the writer left it as it was. */
  private expand(stored: Uint8Array, target: HeapBuffer): Uint8Array {
    if (!this.codec || stored.length === 0) return stored;
    if (stored.length < 8) throw corrupt('a compressed Arrow buffer has no size');
    const size = getInt64(new DataView(stored.buffer), stored.byteOffset);
    const content = stored.subarray(8);
    if (size !== -1) checkExpandedSize(size);
    const bytes = target.take(size === -1 ? content.length : size);
    if (size === -1) bytes.set(content);
    else decompress(this.codec, content, bytes);
    return bytes;
  }
}
