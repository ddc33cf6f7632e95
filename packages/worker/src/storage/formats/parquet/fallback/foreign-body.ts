import { internalError } from '#planner/errors';
import type { ArrowField } from '../../arrow/arrow-type.js';
import type { Body } from '../../arrow/body.js';

/** Where the members of the C data interface's `ArrowArray` are, in 32-bit WebAssembly. */
const ARRAY = { length: 0, nullCount: 8, offset: 16, bufferCount: 24, childCount: 32, buffers: 40, children: 44 };

/** A record batch where the library left it, in its own memory, whose buffer is replaced whenever it grows. */
export class ForeignBody implements Body {
  readonly length: number;
  readonly position = 0;
  private readonly nodes: { field: ArrowField; length: number; hasNulls: boolean; addresses: number[] }[] = [];

  constructor(
    private readonly memory: WebAssembly.Memory,
    address: number,
    fields: readonly ArrowField[],
  ) {
    const view = new DataView(memory.buffer);
    const word = (at: number) => view.getUint32(at, true);
    const visitChildren = (parent: number, children: readonly ArrowField[]) => {
      if (word(parent + ARRAY.childCount) !== children.length || word(parent + ARRAY.offset) !== 0)
        throw internalError('The Parquet library gave a batch of an unexpected layout.');
      for (const [index, field] of children.entries()) {
        const array = word(word(parent + ARRAY.children) + 4 * index);
        const addresses = Array.from({ length: word(array + ARRAY.bufferCount) }, (_, buffer) =>
          word(word(array + ARRAY.buffers) + 4 * buffer),
        );
        const hasNulls = addresses[0] > 0 && word(array + ARRAY.nullCount) !== 0;
        this.nodes.push({ field, length: word(array + ARRAY.length), hasNulls, addresses });
        visitChildren(array, field.children);
      }
    };
    this.length = word(address + ARRAY.length);
    visitChildren(address, fields);
  }

  rowCount(node: number): number {
    return this.nodes[node].length;
  }

  hasNulls(node: number): boolean {
    return this.nodes[node].hasNulls;
  }

  bufferCount(node: number): number {
    return this.nodes[node].addresses.length;
  }

  /** The interface gives no sizes: they follow from the type. */
  size(node: number, buffer: number): number {
    const { field, length, addresses } = this.nodes[node];
    const { type } = field;
    if (buffer === 0 || type.kind === 'bool') return Math.ceil(length / 8);
    if ('bytes' in type) return length * type.bytes;
    if (type.kind === 'timestamp' || type.kind === 'duration') return length * 8;
    if ('extent' in type && typeof type.extent === 'object') return length * type.extent.size;
    return buffer === 1 ? 4 * (length + 1) : new DataView(this.memory.buffer).getInt32(addresses[1] + 4 * length, true);
  }

  copy(node: number, buffer: number, start: number, target: Uint8Array): void {
    target.set(new Uint8Array(this.memory.buffer, this.nodes[node].addresses[buffer] + start, target.length));
  }

  whole(node: number, buffer: number): Uint8Array {
    const bytes = new Uint8Array(this.size(node, buffer));
    this.copy(node, buffer, 0, bytes);
    return bytes;
  }
}
