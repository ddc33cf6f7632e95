/** Numbers under a binary tree of their maxima, which finds the next large one in logarithmic time. */
export class MaxTree {
  /** Node n has the children 2n and 2n + 1, and the leaves start at `size`. */
  private readonly nodes: Float64Array;
  private readonly size: number;

  /** NaN is never found. */
  constructor(length: number, valueAt: (position: number) => number) {
    const size = 2 ** Math.ceil(Math.log2(length + 1));
    const nodes = new Float64Array(2 * size).fill(Number.NaN);
    for (let position = 0; position < length; position++) nodes[size + position] = valueAt(position);
    for (let node = size - 1; node > 0; node--) nodes[node] = greater(nodes[2 * node], nodes[2 * node + 1]);
    this.nodes = nodes;
    this.size = size;
  }

  /** The first position from `start` on whose number is at least `least`, or else one past all of them. */
  next(start: number, least: number): number {
    const { nodes, size } = this;
    let node = size + start;
    while (!(nodes[node] >= least)) {
      while (node & 1) node >>= 1;
      if (node === 0) return size;
      node++;
    }
    while (node < size) node = nodes[2 * node] >= least ? 2 * node : 2 * node + 1;
    return node - size;
  }

  remove(position: number): void {
    const { nodes, size } = this;
    nodes[size + position] = Number.NaN;
    for (let node = (size + position) >> 1; node > 0; node >>= 1)
      nodes[node] = greater(nodes[2 * node], nodes[2 * node + 1]);
  }
}

const greater = (a: number, b: number) => (a >= b || Number.isNaN(b) ? a : b);
