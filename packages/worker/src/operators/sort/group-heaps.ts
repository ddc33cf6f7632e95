import { BINARY } from '#planner/types/data-type';
import type { BytesColumn } from '../../columns/column.js';
import { BytesBuilder } from '../../columns/flat-builders.js';
import { compareKeys } from '../../keys/sort-keys.js';
import { grow } from '../../memory/grow.js';

const NONE = 0;

/**
 * The best `count` sort keys of each group, in skew heaps that have the worst on top and take no room until they are
 * filled. Keys are numbered from 1 as they come.
 */
export class GroupHeaps {
  /** For each group, a rough value that a row's first sort key must not exceed. */
  bounds = new Float64Array(0);
  private groupCount = 0;
  private tops = new Int32Array(0);
  private sizes = new Int32Array(0);
  private readonly stored = new BytesBuilder(BINARY);
  private keys: BytesColumn = this.stored.view();
  /** For each key. */
  private groups = new Int32Array(0);
  private rough = new Float64Array(0);
  private left = new Int32Array(0);
  private right = new Int32Array(0);

  constructor(
    private readonly count: number,
    private readonly keepsTies: boolean,
  ) {}

  resize(groupCount: number): void {
    this.bounds = grow(this.bounds, groupCount).fill(Infinity, this.groupCount, groupCount);
    this.tops = grow(this.tops, groupCount);
    this.sizes = grow(this.sizes, groupCount);
    this.groupCount = groupCount;
  }

  /** Takes key i for the row `rows[i]` of `groups` and `rough`, and returns the number of the first. */
  add(keys: BytesColumn, rows: Int32Array, groups: Int32Array, rough: Float64Array): number {
    const first = this.stored.length + 1;
    const end = first + keys.length;
    this.stored.appendRange(keys, 0, keys.length);
    this.keys = this.stored.view();
    this.groups = grow(this.groups, end);
    this.rough = grow(this.rough, end);
    this.left = grow(this.left, end);
    this.right = grow(this.right, end);
    for (let key = first; key < end; key++) {
      this.groups[key] = groups[rows[key - first]];
      this.rough[key] = rough[rows[key - first]];
      this.offer(key, this.groups[key]);
    }
    return first;
  }

  /** Whether the key is still among the best of its group. */
  isKept(key: number): boolean {
    const top = this.tops[this.groups[key]];
    return key === top || this.compare(key, top) <= 0;
  }

  allocatedBytes(): number {
    return this.stored.allocatedBytes() + 2.5 * this.rough.byteLength + 2 * this.bounds.byteLength;
  }

  private offer(key: number, group: number): void {
    let top = this.tops[group];
    if (this.sizes[group] < this.count) this.sizes[group]++;
    else if (this.compare(key, top) < 0) top = this.merge(this.left[top], this.right[top]);
    else return;
    top = this.merge(top, key);
    this.tops[group] = top;
    if (this.sizes[group] === this.count) this.bounds[group] = this.rough[top];
  }

  /** Unless ties are kept, the earlier of equal keys is the better. */
  private compare(a: number, b: number): number {
    const { rough, keys } = this;
    if (rough[a] !== rough[b]) return rough[a] < rough[b] ? -1 : 1;
    return compareKeys(keys, a - 1, keys, b - 1) || (this.keepsTies ? 0 : a - b);
  }

  /** The place of `NONE`'s left child holds the new top while the right spines are woven together. */
  private merge(a: number, b: number): number {
    const { left, right } = this;
    let parent = NONE;
    while (a !== NONE && b !== NONE) {
      const worse = this.compare(a, b) < 0 ? b : a;
      b = worse === a ? b : a;
      a = right[worse];
      right[worse] = left[worse];
      left[parent] = worse;
      parent = worse;
    }
    left[parent] = a | b;
    return left[NONE];
  }
}
