import type { Body } from './body.js';

export interface ArrowNode {
  readonly length: number;
  readonly hasNulls: boolean;
  readonly buffers: readonly Uint8Array[];
}

/** A record batch whose buffers are all at hand. */
export class MemoryBody<Node extends ArrowNode = ArrowNode> implements Body {
  readonly position = 0;

  constructor(
    readonly length: number,
    protected readonly nodes: readonly Node[],
  ) {}

  get byteSize(): number {
    return this.nodes.reduce((sum, { buffers }) => buffers.reduce((size, { length }) => size + length, sum), 0);
  }

  rowCount(node: number): number {
    return this.nodes[node].length;
  }

  hasNulls(node: number): boolean {
    return this.nodes[node].hasNulls;
  }

  bufferCount(node: number): number {
    return this.nodes[node].buffers.length;
  }

  size(node: number, buffer: number): number {
    return this.whole(node, buffer).length;
  }

  copy(node: number, buffer: number, start: number, target: Uint8Array): void {
    target.set(this.whole(node, buffer).subarray(start, start + target.length));
  }

  whole(node: number, buffer: number): Uint8Array {
    return this.nodes[node].buffers[buffer];
  }
}
