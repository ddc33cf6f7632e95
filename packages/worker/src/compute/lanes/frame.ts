import type { Expression } from '#planner/plan/expression';
import type { DataType } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { createBuilder } from '../../columns/builder.js';
import type { Column } from '../../columns/column.js';
import { constantColumn } from '../../columns/constant-column.js';
import { Picker } from '../../columns/picker.js';
import { heapBytes } from '../../memory/arena.js';
import { asWords, type HeapBuffer } from '../../memory/heap-buffer.js';
import type { TaskScope } from '../../memory/task-scope.js';

/** Thrown while compiling an expression that SIMD does not cover, and while running one that may raise. */
export const GIVE_UP = Symbol('give up on SIMD');

/** Evaluates a part of an expression as an expression of its own. `columns` are those that `columnsOf` lists for it. */
export interface PartRunner {
  /** Undefined unless the columns' encodings allow it. It never raises. */
  perEntry(columns: readonly Column[], length: number): Column | undefined;
  perRow(columns: readonly Column[], length: number): Column;
}

/** What one task has of its own for one expression, whose compiled loops all tasks share. */
export class LaneTask {
  private readonly buffers: HeapBuffer[] = [];
  private readonly kept = new Map<object, unknown>();

  constructor(
    readonly scope: TaskScope,
    readonly createRunner: (part: Expression, allowsSimd: boolean) => PartRunner,
  ) {}

  /** What `make` gave the first time that this key asked. */
  keep<Kept>(key: object, make: (task: LaneTask) => Kept): Kept {
    if (!this.kept.has(key)) this.kept.set(key, make(this));
    return this.kept.get(key) as Kept;
  }

  /** Takes over the last batch's buffers. They are asked for in the same order, so each already has about its size. */
  frameOf(length: number, columns: readonly Column[]): Frame {
    let taken = 0;
    const scratch = () => {
      this.buffers[taken] ??= this.scope.heapBuffer();
      return this.buffers[taken++];
    };
    return new Frame(this, scratch, length, columns);
  }
}

export const bitmapBytes = (length: number) => (length >> 3) + 1;

export const heapInts = (address: number, length: number) => asWords(heapBytes(address, 4 * length));

/** Something worked out from a batch, such as a column or an address. */
export type Source<Result> = (frame: Frame) => Result;

/** Something that each task makes once, for one place in compiled code. */
export function perTask<Kept>(make: (task: LaneTask) => Kept): Source<Kept> {
  const source: Source<Kept> = ({ task }) => task.keep(source, make);
  return source;
}

export const ownPicker = () => perTask(({ scope }) => new Picker(scope));

/** Copies chosen rows of a column, where -1 gives NULL. */
export function ownCopier(type: DataType): (frame: Frame, column: Column, rows: Int32Array) => Column {
  const source = perTask(({ scope }) => createBuilder(type, scope));
  return (frame, column, rows) => {
    const builder = source(frame);
    builder.reset();
    builder.appendRows(column, rows, rows.length);
    return builder.view();
  };
}

/** One value in every lane. */
export function repeated(type: DataType, value: Value): Source<Column> {
  const column = perTask(({ scope }) => constantColumn(type, value, scope));
  return (frame) => column(frame)(frame.length);
}

/** The lanes that a loop runs over: a batch's rows, or all the elements of its lists, end to end. */
export class Frame {
  private readonly results = new Map<Source<unknown>, unknown>();

  constructor(
    readonly task: LaneTask,
    /** Another buffer, which holds until the task's next batch. */
    readonly scratch: () => HeapBuffer,
    readonly length: number,
    readonly columns: readonly Column[],
  ) {}

  /** Works a source out at most once. */
  get<Result>(source: Source<Result>): Result {
    if (!this.results.has(source)) this.results.set(source, source(this));
    return this.results.get(source) as Result;
  }
}

/**
 * Its one column is the elements. Row i of the parent owns lanes `offsets[i] - base` up to `offsets[i + 1] - base`.
 * Up to seven lanes before the first row's belong to none.
 */
export class ElementFrame extends Frame {
  constructor(
    readonly parent: Frame,
    elements: Column,
    /** An address. */
    readonly offsets: number,
    readonly base: number,
  ) {
    super(parent.task, parent.scratch, elements.length, [elements]);
  }
}
