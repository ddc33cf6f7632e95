import type { DataType } from '#planner/types/data-type';
import { widthOf } from '../../columns/column.js';
import { access, assign, type Code, doWhile, FunctionWriter, int, op, vector } from '../../wasm/assembler.js';
import { bitmapBytes, type Frame, type Source } from './frame.js';
import { fromStoredDecimals, toStoredDecimals } from './lane-decimals.js';
import {
  ALL,
  and,
  giveUp,
  isWide,
  type Lanes,
  NONE,
  type Numbers,
  or,
  type Shape,
  shapeOf,
  splat,
  splatBytes,
} from './lanes.js';
import { hasLongLists, lazily, MAY_RAISE, runByList, runWhole, SAW_NULL, SLOT_BYTES, type Slot } from './run-loop.js';

/** Beyond this, compiling costs more than the loop saves. */
const MAX_CODE_BYTES = 16_384;

/**
 * One WebAssembly loop over a frame, eight lanes to a round, while it is being written. It takes a block of argument
 * slots, each a buffer's address or a constant, and a range of lanes. The last round reads and writes past the range.
 */
export class LaneLoop {
  /** Each lies within the one before. */
  private readonly masks = [ALL];
  private readonly writer = new FunctionWriter();
  private readonly slots: Slot[] = [];
  private readonly checks: Source<unknown>[] = [];
  private readonly setup: number[] = [];
  private readonly body: number[] = [];
  private readonly at = this.writer.local('i32');
  private raised = NONE;
  private nulls = NONE;

  /** The lanes that the exact loop would evaluate the current expression for. */
  get active(): Code {
    return this.masks[this.masks.length - 1];
  }

  get mayRaise(): boolean {
    return this.raised !== NONE;
  }

  /** Computes a value here, so that the code that is returned can be used many times. */
  keep(value: Code): Code {
    return this.define('v128', value, this.body);
  }

  keepBits(bits: Code): Code {
    return bits === ALL || bits === NONE ? bits : this.define('i32', bits, this.body);
  }

  numbers(shape: Shape, vectors: readonly Code[], valid: Code): Numbers {
    return { shape, vectors: vectors.map((each) => this.keep(each)), valid: this.keepBits(valid) };
  }

  booleans(bits: Code, valid: Code): Lanes {
    return { shape: 'bits', bits: this.keepBits(bits), valid: this.keepBits(valid) };
  }

  constant(shape: Shape, value: number | bigint, valid: Code): Numbers {
    const loaded = this.define(
      'v128',
      access('v128.load', this.slot(splatBytes(shape, value)), this.writer.parameters[0]),
      this.setup,
    );
    return { shape, vectors: Array(isWide(shape) ? 4 : 2).fill(loaded), valid };
  }

  /** Leaves active, from here on, only the lanes of `bits`. */
  narrow(bits: Code): void {
    this.masks.push(bits === ALL ? this.active : this.keepBits(and(this.active, bits)));
  }

  /** Narrows `active` while `emit` runs. */
  only<Result>(bits: Code, emit: () => Result): Result {
    this.narrow(bits);
    const result = emit();
    this.masks.pop();
    return result;
  }

  /** Whether lanes that were once `active` include all that are now. */
  isWithin(active: Code): boolean {
    return this.masks.includes(active);
  }

  /** Returns a function that takes back whatever is written from now on. */
  checkpoint(): () => void {
    const { raised, nulls } = this;
    const lists = [this.slots, this.checks, this.setup, this.body, this.masks];
    const lengths = lists.map(({ length }) => length);
    return () => {
      Object.assign(this, { raised, nulls });
      for (const [i, list] of lists.entries()) list.length = lengths[i];
    };
  }

  /** Has a loop of the code so far, and of what `store` adds for it alone, fill a buffer ahead of this one. */
  ahead(store: () => Source<number>): Source<number> {
    const undo = this.checkpoint();
    const [buffer, run] = [store(), this.finish()];
    undo();
    return (frame) => {
      frame.get(run);
      return frame.get(buffer);
    };
  }

  /** A bitmap of the active lanes, unless all are. */
  activeLanes(): Source<number> | undefined {
    return this.active === ALL ? undefined : this.ahead(() => this.storeBits(this.active));
  }

  /** Sends the whole batch to the exact loop if any of these lanes counts. It may say so of lanes that are only near an error. */
  giveUpOn(bits: Code): void {
    this.raised = this.keepBits(or(this.raised, and(bits, this.active)));
  }

  /** The run reports whether any of these bits was set. */
  noteNulls(bits: Code): void {
    this.nulls = this.keepBits(or(this.nulls, bits));
  }

  /** Runs before the loop does, and may throw. */
  guard(check: Source<unknown>): void {
    this.checks.push(check);
  }

  /** All that is left to run of a loop that has no results. */
  guards(): Source<boolean> {
    const checks = [...this.checks];
    return (frame) => {
      for (const check of checks) frame.get(check);
      return false;
    };
  }

  loadBits(bitmap: Source<number>): Code {
    return this.keepBits(access('i32.load8_u', 0, this.cursor(bitmap, -3)));
  }

  /** Reads values stored as a column of this type stores them. */
  load(type: DataType, values: Source<number>, valid: Code): Lanes {
    const shape = shapeOf(type);
    if (shape === 'bits') {
      const bytes = access('v128.load64_zero', 0, this.cursor(values, 0));
      return this.booleans(op('i8x16.bitmask', op('i8x16.ne', bytes, splat('i32x4', 0))), valid);
    }
    if (type.kind === 'tinyint' || type.kind === 'smallint') {
      const narrow =
        type.kind === 'tinyint'
          ? access('v128.load8x8_s', 0, this.cursor(values, 0))
          : access('v128.load', 0, this.cursor(values, 1));
      const shorts = this.keep(narrow);
      return this.numbers(
        shape,
        [op('i32x4.extend_low_i16x8_s', shorts), op('i32x4.extend_high_i16x8_s', shorts)],
        valid,
      );
    }
    if (type.kind === 'decimal') {
      const width = widthOf(type);
      const address = this.cursor(values, Math.log2(4 * width));
      const stored = Array.from({ length: 2 * width }, (_, i) => this.keep(access('v128.load', 16 * i, address)));
      const { lanes, unfit } = fromStoredDecimals(this, stored, valid);
      // What is loaded is used again under other branches, so every lane counts.
      this.raised = this.keepBits(or(this.raised, unfit));
      return lanes;
    }
    const address = this.cursor(values, isWide(shape) ? 3 : 2);
    return this.numbers(
      shape,
      (isWide(shape) ? [0, 16, 32, 48] : [0, 16]).map((offset) => access('v128.load', offset, address)),
      valid,
    );
  }

  /** Writes bits to a new bitmap, and returns where a frame has it once the loop has run. */
  storeBits(bits: Code): Source<number> {
    const bitmap = ({ scratch, length }: Frame) => scratch().addressFor(bitmapBytes(length));
    this.emit(access('i32.store8', 0, this.cursor(bitmap, -3), bits));
    return bitmap;
  }

  /** As `storeBits`, for values as a column of this type stores them. */
  store(type: DataType, lanes: Lanes): Source<number> {
    if (type.kind === 'tinyint' || type.kind === 'smallint') return giveUp();
    const vectors =
      lanes.shape === 'bits'
        ? [bytesOfBits(lanes.bits)]
        : type.kind === 'decimal'
          ? toStoredDecimals(this, lanes, widthOf(type))
          : lanes.vectors;
    const shift = lanes.shape === 'bits' ? 0 : Math.log2(2 * vectors.length);
    const values = ({ scratch, length }: Frame) => scratch().addressFor(length * 2 ** shift);
    const address = this.cursor(values, shift);
    for (const [i, each] of vectors.entries()) this.emit(access('v128.store', 16 * i, address, each));
    return values;
  }

  /**
   * The finished loop. It returns whether `noteNulls` saw any. Given `decisive`, a loop over long lists leaves each one
   * soon after the first lane that has that bit set.
   */
  finish(decisive?: Code): Source<boolean> {
    const [slots, guards] = [[...this.slots], this.guards()];
    const whole = lazily(this.module(ALL));
    // A list's first round may hold lanes of the list before.
    const inFirstRound = op('i32.eq', this.at, op('i32.add', this.writer.parameters[1], int(8)));
    const stopping = decisive && lazily(this.module(op('i32.or', op('i32.eqz', decisive), inFirstRound)));
    return (frame) => {
      guards(frame);
      return stopping && hasLongLists(frame) ? runByList(stopping(), slots, frame) : runWhole(whole(), slots, frame);
    };
  }

  /** A round's flags are counted in the next round, so that only the last one's need a mask for the range's end. */
  private module(goOn: Code): () => Uint8Array<ArrayBuffer> {
    const { at, writer } = this;
    const [, start, end] = writer.parameters;
    const lastLanes = op('i32.shr_u', ALL, op('i32.and', op('i32.sub', NONE, end), int(7)));
    const flags = [this.raised, this.nulls].map((bits) => {
      if (bits === NONE) return { count: [], result: NONE };
      const [earlier, last] = [writer.local('i32'), writer.local('i32')];
      return {
        count: [...assign(earlier, or(earlier, last)), ...assign(last, bits)],
        result: or(earlier, and(last, lastLanes)),
      };
    });
    const [setup, body] = [[...this.setup], [...this.body]];
    return () =>
      writer.module([
        ...setup,
        ...assign(at, start),
        ...doWhile(
          [...body, ...flags.flatMap(({ count }) => count), ...assign(at, op('i32.add', at, int(8)))],
          and(op('i32.lt_s', at, end), goOn),
        ),
        ...or(op('select', int(MAY_RAISE), NONE, flags[0].result), op('select', int(SAW_NULL), NONE, flags[1].result)),
      ]);
  }

  /** The address of this round's lanes in a buffer of 2^shift bytes to a lane. */
  private cursor(buffer: Source<number>, shift: number): Code {
    const start = this.define('i32', access('i32.load', this.slot(buffer), this.writer.parameters[0]), this.setup);
    return this.keepBits(op('i32.add', start, op(shift < 0 ? 'i32.shr_u' : 'i32.shl', this.at, int(Math.abs(shift)))));
  }

  private slot(content: Slot): number {
    return SLOT_BYTES * (this.slots.push(content) - 1);
  }

  private define(type: 'i32' | 'v128', value: Code, where: number[]): Code {
    const local = this.writer.local(type);
    this.emit(assign(local, value), where);
    return local;
  }

  private emit(code: Code, where = this.body): void {
    if (where.length + code.length > MAX_CODE_BYTES) giveUp();
    where.push(...code);
  }
}

function bytesOfBits(bits: Code): Code {
  const ownBit = vector(Uint8Array.from({ length: 16 }, (_, lane) => 1 << (lane & 7)));
  const isSet = op('i8x16.eq', op('v128.and', op('i8x16.splat', bits), ownBit), ownBit);
  return op('v128.and', isSet, vector(new Uint8Array(16).fill(1)));
}
