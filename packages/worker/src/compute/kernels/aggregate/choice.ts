// Aggregates that keep one of their input's values for each group, of any type.

import { stateTypeOf } from '#planner/functions/aggregate-state';
import type { Call } from '#planner/plan/expression';
import type { DataType } from '#planner/types/data-type';
import { type Builder, createBuilder } from '../../../columns/builder.js';
import type { BytesColumn, Column, StructColumn } from '../../../columns/column.js';
import { widthOf } from '../../../columns/column.js';
import { flat } from '../../../columns/encoding.js';
import { compareBytes } from '../../../columns/utf8.js';
import { compareRows, compareWords } from '../../../keys/compare-rows.js';
import { compareDoubles } from '../../../keys/compare-values.js';
import { atLeast, grow } from '../../../memory/grow.js';
import type { BufferOwner, HeapBuffer } from '../../../memory/heap-buffer.js';
import type { Accumulator } from './accumulator.js';
import type { Direction } from './extremes.js';
import { asStruct, doublesOf, Input, wordsOf } from './inputs.js';
import { Output } from './records.js';

interface Rule {
  readonly stateType: DataType;
  /** Each row of the arguments as a state. A NULL state takes no part. */
  stateOf(args: readonly Column[]): Column;
  /** Whether the state `later[i]` takes the place of `earlier[j]`. */
  replaces(later: Column, i: number, earlier: Column, j: number): boolean;
  resultOf(states: Column): Column;
  /** Does what `findBest` does, without a call of `replaces` for each row. */
  readonly findBest?: FindBest;
}

/** Notes each group's best row, plus 1, in `bestRows`. Lists the groups that have any in `touched`, and counts them. */
type FindBest = (
  groups: Int32Array,
  states: Column,
  count: number,
  bestRows: Int32Array,
  touched: Int32Array,
) => number;

const fieldOf = (column: Column, ordinal: number) => (column as StructColumn).children[ordinal];

type Compare = (a: Column, i: number, b: Column, j: number) => number;

const compareStrings: Compare = (a, i, b, j) => {
  const { bytes, offsets } = a as BytesColumn;
  const { bytes: otherBytes, offsets: otherOffsets } = b as BytesColumn;
  return compareBytes(bytes, offsets[i], offsets[i + 1], otherBytes, otherOffsets[j], otherOffsets[j + 1]);
};

const compareNumbers: Compare = (a, i, b, j) => compareDoubles(doublesOf(a)[i], doublesOf(b)[j]);

/** The order of values that are not NULL, with the common types' look at their layout taken once. */
function comparerOf(type: DataType): Compare {
  const { kind } = type;
  const width = widthOf(type);
  if (kind === 'string' || kind === 'binary') return compareStrings;
  if (width > 1) return (a, i, b, j) => compareWords(wordsOf(a), i, wordsOf(b), j, width);
  return kind === 'double' ? compareNumbers : compareRows;
}

export function extremeValue(type: DataType, direction: Direction, owner: BufferOwner): Accumulator {
  const compare = comparerOf(type);
  return new ValueChoice(owner, {
    stateType: type,
    stateOf: ([value]) => value,
    replaces: (later, i, earlier, j) => direction * compare(later, i, earlier, j) > 0,
    resultOf: (states) => states,
  });
}

/** `min_by` and `max_by`. Of rows that tie, Spark takes the last, and the planner may ask for the first. */
export function extremeBy(call: Call, direction: Direction, owner: BufferOwner): Accumulator {
  const stateType = stateTypeOf(call);
  const compare = comparerOf(call.args[1].type);
  const margin = (call.options as { keepsFirst?: boolean } | undefined)?.keepsFirst ? 1 : 0;
  return new Choice(owner, {
    stateType,
    stateOf: (args) => asStruct(stateType, args, args[1].validity),
    replaces: (later, i, earlier, j) => direction * compare(fieldOf(later, 1), i, fieldOf(earlier, 1), j) >= margin,
    resultOf: (states) => fieldOf(states, 0),
    findBest: widthOf(call.args[1].type) === 2 ? bestByLongs(direction, margin) : undefined,
  });
}

/** For timestamps, and for the ordinals that settle `first` and `last` after a shuffle. */
const bestByLongs =
  (direction: Direction, margin: number): FindBest =>
  (groups, states, count, bestRows, touched) => {
    const words = wordsOf(fieldOf(states, 1));
    let size = 0;
    for (let row = 0; row < count; row++) {
      const group = groups[row];
      if (group < 0) continue;
      const best = bestRows[group] - 1;
      if (best < 0) touched[size++] = group;
      else {
        const order = words[2 * row + 1] - words[2 * best + 1] || (words[2 * row] >>> 0) - (words[2 * best] >>> 0);
        if (direction * order < margin) continue;
      }
      bestRows[group] = row + 1;
    }
    return size;
  };

/** The value is in a struct, to tell a NULL value from none. */
export function firstOrLast(call: Call, which: 'first' | 'last', owner: BufferOwner): Accumulator {
  const stateType = stateTypeOf(call);
  const { ignoreNulls } = call.options as { ignoreNulls: boolean };
  const isLast = which === 'last';
  return new Choice(owner, {
    stateType,
    stateOf: ([value]) => asStruct(stateType, [value], ignoreNulls ? value.validity : null),
    replaces: () => isLast,
    resultOf: (states) => fieldOf(states, 0),
  });
}

class Choice implements Accumulator {
  /** The chosen states, among others that have since been replaced. */
  private kept: Builder;
  private spare: Builder;
  private groupCount = 0;
  private compactedBytes = 0;
  /** For each group, its row in `kept` and its best row in the current batch, each plus 1. */
  private keptRows = new Int32Array(0);
  private bestRows = new Int32Array(0);
  private readonly buffers: readonly [HeapBuffer, HeapBuffer];
  private touchedGroups = new Int32Array(0);
  private rows = new Int32Array(0);
  private readonly input = new Input();
  private readonly output: Output;

  constructor(
    owner: BufferOwner,
    private readonly rule: Rule,
  ) {
    this.buffers = [owner.heapBuffer(), owner.heapBuffer()];
    this.kept = createBuilder(rule.stateType, owner);
    this.spare = createBuilder(rule.stateType, owner);
    this.output = new Output(rule.stateType, owner);
  }

  resize(groupCount: number): void {
    this.keptRows = grow(this.keptRows, groupCount, this.buffers[0]);
    this.bestRows = grow(this.bestRows, groupCount, this.buffers[1]);
    this.groupCount = groupCount;
  }

  update(groups: Int32Array, args: readonly Column[], count: number): void {
    this.merge(groups, flat(this.rule.stateOf(args)), count);
  }

  /** Finds each group's best row in the batch first, so that at most one is copied. */
  merge(groups: Int32Array, states: Column, count: number): void {
    this.touchedGroups = atLeast(this.touchedGroups, count);
    const present = this.input.skipNulls(groups, states, count);
    const touched = (this.rule.findBest ?? this.findBest)(present, states, count, this.bestRows, this.touchedGroups);
    this.keepWinners(states, touched);
    if (this.isMostlyReplaced()) this.compact();
  }

  states(start: number, end: number): Column {
    return this.gather(start, end, this.output.begin(end - start)).view();
  }

  results(start: number, end: number): Column {
    return this.rule.resultOf(this.states(start, end));
  }

  reset(): void {
    this.kept.reset();
    this.keptRows.fill(0, 0, this.groupCount);
    this.groupCount = 0;
  }

  allocatedBytes(): number {
    return this.kept.allocatedBytes() + this.spare.allocatedBytes() + 2 * this.keptRows.byteLength;
  }

  private readonly findBest: FindBest = (groups, states, count, bestRows, touched) => {
    const { rule } = this;
    let size = 0;
    for (let row = 0; row < count; row++) {
      const group = groups[row];
      if (group < 0) continue;
      const best = bestRows[group] - 1;
      if (best < 0) touched[size++] = group;
      if (best < 0 || rule.replaces(states, row, states, best)) bestRows[group] = row + 1;
    }
    return size;
  };

  private keepWinners(states: Column, touched: number): void {
    this.rows = atLeast(this.rows, touched);
    const { keptRows, bestRows, touchedGroups, rows, rule } = this;
    const kept = this.kept.view();
    let winners = 0;
    for (let i = 0; i < touched; i++) {
      const group = touchedGroups[i];
      const row = bestRows[group] - 1;
      bestRows[group] = 0;
      if (keptRows[group] > 0 && !rule.replaces(states, row, kept, keptRows[group] - 1)) continue;
      rows[winners++] = row;
      keptRows[group] = kept.length + winners;
    }
    this.kept.appendRows(states, rows, winners);
  }

  /** A few replaced values may stay, unless they are large. */
  private isMostlyReplaced(): boolean {
    const excess = this.kept.length - 2 * this.groupCount;
    return excess > 1024 || (excess > 0 && this.kept.allocatedBytes() > this.compactedBytes + 2 ** 20);
  }

  private compact(): void {
    this.spare.reset();
    [this.kept, this.spare] = [this.gather(0, this.groupCount, this.spare), this.kept];
    for (let group = 0; group < this.groupCount; group++)
      if (this.keptRows[group] > 0) this.keptRows[group] = group + 1;
    this.compactedBytes = this.kept.allocatedBytes();
  }

  private gather(start: number, end: number, target: Builder): Builder {
    this.rows = atLeast(this.rows, end - start);
    for (let group = start; group < end; group++) this.rows[group - start] = this.keptRows[group] - 1;
    target.appendRows(this.kept.view(), this.rows, end - start);
    return target;
  }
}

/** For a rule that looks at the value alone, and so needs to see each entry of a dictionary only once. */
class ValueChoice extends Choice {
  /** The last dictionary, with 0 for each entry that a row has had and -1 for the `unseen` others. */
  private entries: Column | undefined;
  private entryGroups = new Int32Array(0);
  private unseen = 0;

  updateAll([{ encoding }]: readonly Column[], count: number): boolean {
    if (encoding?.kind !== 'dictionary') return false;
    const { entries, codes } = encoding;
    if (entries !== this.entries) {
      if (entries.length > count) return false;
      [this.entries, this.unseen] = [entries, entries.length];
      this.entryGroups = atLeast(this.entryGroups, entries.length).fill(-1);
    }
    const unseen = markSeen(this.entryGroups, this.unseen, codes, count);
    if (unseen < this.unseen) this.update(this.entryGroups, [entries], entries.length);
    this.unseen = unseen;
    return true;
  }

  override reset(): void {
    super.reset();
    this.entries = undefined;
  }
}

/** Gives how many entries are still unseen, and stops as soon as none is. */
function markSeen(entryGroups: Int32Array, unseen: number, codes: Int32Array, count: number): number {
  let left = unseen;
  for (let row = 0; row < count && left > 0; row++) {
    left += entryGroups[codes[row]];
    entryGroups[codes[row]] = 0;
  }
  return left;
}
