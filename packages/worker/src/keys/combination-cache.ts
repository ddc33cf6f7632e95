import { type DataType, INT } from '#planner/types/data-type';
import type { Column } from '../columns/column.js';
import { gatherValues } from '../columns/gather.js';
import { BatchPicker } from '../columns/picker.js';
import { atLeast, grow } from '../memory/grow.js';
import { codesOf } from './code-cache.js';

/** Fewer rows do not repay further tables. */
const MIN_ROWS = 1024;

/** What it needs of a `KeyTable`. */
interface Numbering {
  readonly size: number;
  insert(keys: readonly Column[], count: number): Int32Array;
  reset(): void;
  allocatedBytes(): number;
}

/** The positions of key columns that share their codes, as those of one joined table do, or of one plain column. */
interface Part {
  readonly positions: number[];
  readonly table?: Numbering;
}

/**
 * Remembers the ids of keys whose strings come from several dictionaries, with too many combinations of codes for an
 * array. The strings that share codes are numbered by themselves, once for each entry, and rows are then told apart by
 * those numbers. So a row's strings are read only when its combination first appears.
 */
export class CombinationCache {
  private parts: readonly Part[] = [];
  private combinations: Numbering | undefined;
  /** For each combination. */
  private ids = new Int32Array(0);
  private firstRows = new Int32Array(0);
  private picker: BatchPicker | undefined;

  constructor(private readonly newTable: (types: readonly DataType[]) => Numbering) {}

  /** Writes each row's id, asking `insert` for those that it does not know. False means that it cannot help. */
  find(keys: readonly Column[], count: number, ids: Int32Array, insert: Numbering['insert']): boolean {
    const combinations = count >= MIN_ROWS && suits(keys) ? this.prepare(keys) : undefined;
    if (!combinations) return false;
    const known = combinations.size;
    const found = combinations.insert(
      this.parts.map(({ positions, table }): Column => {
        const columns = positions.map((position) => keys[position]);
        if (!table) return columns[0];
        const values = table.insert(columns, count).subarray(0, count);
        return { layout: 'fixed', type: INT, length: count, validity: null, values };
      }),
      count,
    );
    const added = combinations.size - known;
    if (added > 0) {
      this.firstRows = atLeast(this.firstRows, added);
      const { firstRows } = this;
      for (let row = count - 1; row >= 0; row--) if (found[row] >= known) firstRows[found[row] - known] = row;
      this.picker ??= new BatchPicker(keys);
      const { columns } = this.picker.pick({ length: count, columns: keys }, firstRows.subarray(0, added));
      this.ids = grow(this.ids, combinations.size);
      this.ids.set(insert(columns, added).subarray(0, added), known);
    }
    gatherValues(this.ids, 1, found, count, ids, 0);
    return true;
  }

  forget(): void {
    for (const table of this.tables()) table.reset();
  }

  allocatedBytes(): number {
    return this.tables().reduce((sum, table) => sum + table.allocatedBytes(), this.ids.byteLength);
  }

  private tables(): Numbering[] {
    return [this.combinations, ...this.parts.map(({ table }) => table)].filter((table) => table !== undefined);
  }

  /** The first batch settles the parts. A later one that shares its codes otherwise is only slower. */
  private prepare(keys: readonly Column[]): Numbering | undefined {
    if (this.combinations) return this.combinations;
    const sharing = new Map<Int32Array | number, number[]>();
    for (const [position, key] of keys.entries()) {
      const part = codesOf(key) ?? position;
      sharing.set(part, [...(sharing.get(part) ?? []), position]);
    }
    if (sharing.size === 1) return undefined;
    this.parts = [...sharing.values()].map((positions) => {
      const isPlain = positions.length === 1 && keys[positions[0]].layout === 'fixed';
      return {
        positions,
        table: isPlain ? undefined : this.newTable(positions.map((position) => keys[position].type)),
      };
    });
    this.combinations = this.newTable(
      this.parts.map(({ positions, table }) => (table ? INT : keys[positions[0]].type)),
    );
    return this.combinations;
  }
}

const suits = (keys: readonly Column[]) =>
  keys.some(({ layout }) => layout === 'bytes') && keys.every((key) => key.layout === 'fixed' || codesOf(key));
