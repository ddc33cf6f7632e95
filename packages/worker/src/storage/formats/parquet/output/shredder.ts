import { type BytesColumn, byteSize, type Column } from '../../../../columns/column.js';
import type { BufferOwner, HeapBuffer } from '../../../../memory/heap-buffer.js';
import /* defer */ * as variants from '../../../../values/variant/columns.js';
import { outputLoops } from './loops.js';

/** The columns from a top-level one down to one of values. */
export type Chain = readonly { readonly column: Column; readonly isOptional: boolean }[];

/** A chain for each leaf of the column, in the schema's order. */
export function chainsOf(given: Column, isOptional = true, above: Chain = []): Chain[] {
  const isVariant = given.type.kind === 'variant';
  const column = isVariant ? variants.splitVariants(given as BytesColumn) : given;
  const chain = [...above, { column, isOptional }];
  if (column.layout === 'list') return chainsOf(column.child, column.type.kind !== 'map', chain);
  if (column.layout !== 'struct') return [chain];
  const isMapEntry = above.at(-1)?.column.type.kind === 'map';
  return column.children.flatMap((child, index) => chainsOf(child, !isVariant && (!isMapEntry || index > 0), chain));
}

/** The bytes that the rows `start .. end` take in the chain's leaf and its offsets. */
export function chainBytes(chain: Chain, start: number, end: number): number {
  let [from, to, bytes] = [start, end, 0];
  for (const { column } of chain) {
    if (column.layout === 'list') {
      bytes += 4 * (to - from);
      [from, to] = [column.offsets[from], column.offsets[to]];
    } else if (column.layout !== 'struct') bytes += byteSize(column, from, to);
  }
  return bytes;
}

/** The address of a 16-bit level for each entry, and the highest that the column may have. */
export interface Levels {
  readonly address: number;
  readonly most: number;
}

/** The values of a page: the `count` rows of `column` that are listed at `rows`, all within `start .. end`. */
export interface PageRows {
  readonly column: Column;
  readonly rows: number;
  readonly count: number;
  readonly start: number;
  readonly end: number;
}

/** One entry for each value, NULL and empty list. It is borrowed until the next page is shredded. */
export interface Shredded {
  readonly entryCount: number;
  readonly repetitions: Levels;
  readonly definitions: Levels;
  readonly values: PageRows;
}

/** Turns nested rows into Parquet's levels. */
export class Shredder {
  private readonly source: HeapBuffer;
  private readonly definitions: HeapBuffer;
  /** A list's entries are made from those of the step above, so two pairs take turns. */
  private readonly turns: readonly { readonly entries: HeapBuffer; readonly repetitions: HeapBuffer }[];

  constructor(owner: BufferOwner) {
    this.source = owner.heapBuffer();
    this.definitions = owner.heapBuffer();
    this.turns = [0, 1].map(() => ({ entries: owner.heapBuffer(), repetitions: owner.heapBuffer() }));
  }

  shred(chain: Chain, firstRow: number, endRow: number): Shredded {
    const loops = outputLoops();
    let [start, end, count] = [firstRow, endRow, endRow - firstRow];
    let [level, depth, repetitions] = [0, 0, 0];
    let entries = this.turns[0].entries.reserve(4 * count).byteOffset;
    loops.countUp(entries, start, count);
    for (const { column, isOptional } of chain) {
      if (isOptional && column.validity && end > start) {
        const bits = this.source.addressOf(column.validity.subarray(start >> 3, (end + 7) >> 3));
        loops.applyValidity(entries, count, bits - (start >> 3), start, level);
      }
      if (isOptional) level++;
      if (column.layout !== 'list') continue;
      const offsets = this.source.addressOf(column.offsets.subarray(start, end + 1)) - 4 * start;
      [start, end] = [column.offsets[start], column.offsets[end]];
      const turn = this.turns[++depth % 2];
      const outEntries = turn.entries.reserve(4 * (count + end - start)).byteOffset;
      const outRepetitions = turn.repetitions.reserve(2 * (count + end - start)).byteOffset;
      count = loops.expandLists(entries, repetitions, count, offsets, level++, depth, outEntries, outRepetitions);
      [entries, repetitions] = [outEntries, outRepetitions];
    }
    const definitions = this.definitions.reserve(2 * count).byteOffset;
    const present = loops.finishLevels(entries, count, level, definitions);
    return {
      entryCount: count,
      repetitions: { address: repetitions, most: depth },
      definitions: { address: definitions, most: level },
      values: { column: chain[chain.length - 1].column, rows: entries, count: present, start, end },
    };
  }
}
