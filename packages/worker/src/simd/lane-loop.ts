import type { DataType } from '#planner/types/data-type';
import { RecentCache } from '../codegen/recent-cache.js';
import {
  access,
  assign,
  type Code,
  doWhile,
  FunctionWriter,
  instantiate,
  int,
  op,
  vector,
  type WasmFunction,
} from './assembler.js';
import { bitmapBytes, type Frame, GIVE_UP, type Source } from './frame.js';
import { heapMemory } from './heap.js';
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

/** Beyond this, compiling costs more than the loop saves. */
const MAX_CODE_BYTES = 16_384;
const SLOT_BYTES = 16;
const [MAY_RAISE, SAW_NULL] = [1, 2];

/** Constants are arguments, so queries that differ only in them share optimised machine code. */
const functions = new RecentCache<WasmFunction>(128);

/**
 * One WebAssembly loop over a frame, eight lanes at a time, while it is being written. It takes the number of lanes
 * and a block of 16-byte argument slots, each a buffer's address or a constant.
 */
export class LaneLoop {
  /** The lanes that the exact loop would evaluate the current expression for. */
  active = ALL;
  private readonly writer = new FunctionWriter();
  private readonly slots: (Source<number> | ArrayBufferView)[] = [];
  private readonly setup: number[] = [];
  private readonly body: number[] = [];
  private readonly at = this.writer.local('i32');
  private readonly raised = this.writer.local('i32');
  private readonly nulls = this.writer.local('i32');
  /** The lanes before the frame's end. The last round reads and writes past it. */
  private readonly inFrame: Code;

  constructor() {
    const left = this.keepBits(op('i32.sub', this.writer.parameters[0], this.at));
    const partial = op('i32.sub', op('i32.shl', int(1), left), int(1));
    this.inFrame = this.keepBits(op('select', partial, ALL, op('i32.lt_s', left, int(8))));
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
      access('v128.load', this.slot(splatBytes(shape, value)), this.writer.parameters[1]),
      this.setup,
    );
    return { shape, vectors: Array(isWide(shape) ? 4 : 2).fill(loaded), valid };
  }

  /** Narrows `active` while `emit` runs. */
  only<Result>(bits: Code, emit: () => Result): Result {
    const outer = this.active;
    this.active = this.keepBits(and(outer, bits));
    const result = emit();
    this.active = outer;
    return result;
  }

  /** Sends the whole batch to the exact loop if any of these lanes counts. It may say so of lanes that are only near an error. */
  giveUpOn(bits: Code): void {
    this.emit(assign(this.raised, or(this.raised, and(and(bits, this.active), this.inFrame))));
  }

  /** The run reports whether any of these bits was set. */
  noteNulls(bits: Code): void {
    this.emit(assign(this.nulls, or(this.nulls, and(bits, this.inFrame))));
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
    const address = this.cursor(values, isWide(shape) ? 3 : 2);
    return this.numbers(
      shape,
      (isWide(shape) ? [0, 16, 32, 48] : [0, 16]).map((offset) => access('v128.load', offset, address)),
      valid,
    );
  }

  /** Writes bits to a new bitmap, and returns where a frame has it once the loop has run. */
  storeBits(bits: Code): Source<number> {
    const bitmap = ({ scratch, length }: Frame) => scratch.take(bitmapBytes(length));
    this.emit(access('i32.store8', 0, this.cursor(bitmap, -3), bits));
    return bitmap;
  }

  /** As `storeBits`, for values of 4 or 8 bytes, or booleans as a byte each. */
  store(lanes: Lanes): Source<number> {
    const shift = lanes.shape === 'bits' ? 0 : isWide(lanes.shape) ? 3 : 2;
    const values = ({ scratch, length }: Frame) => scratch.take(length * 2 ** shift);
    const address = this.cursor(values, shift);
    const vectors = lanes.shape === 'bits' ? [bytesOfBits(lanes.bits)] : lanes.vectors;
    for (const [i, each] of vectors.entries()) this.emit(access('v128.store', 16 * i, address, each));
    return values;
  }

  /** The finished loop. It returns whether `noteNulls` saw any, and is compiled when it first runs. */
  finish(): Source<boolean> {
    const { at, slots } = this;
    const flag = (bits: Code, value: number) => op('select', int(value), NONE, bits);
    const bytes = this.writer.module([
      ...this.setup,
      ...doWhile(
        [...this.body, ...assign(at, op('i32.add', at, int(8)))],
        op('i32.lt_s', at, this.writer.parameters[0]),
      ),
      ...or(flag(this.raised, MAY_RAISE), flag(this.nulls, SAW_NULL)),
    ]);
    let run: WasmFunction | undefined;
    return (frame) => {
      run ??= compile(bytes);
      const block = new Int32Array(
        heapMemory().buffer,
        frame.scratch.take(SLOT_BYTES * slots.length),
        4 * slots.length,
      );
      for (const [i, slot] of slots.entries()) {
        if (typeof slot === 'function') block[4 * i] = frame.get(slot);
        else block.set(new Int32Array(slot.buffer), 4 * i);
      }
      const flags = run(frame.length, block.byteOffset);
      if (flags & MAY_RAISE) throw GIVE_UP;
      return (flags & SAW_NULL) !== 0;
    };
  }

  /** The address of this round's lanes in a buffer of 2^shift bytes to a lane. */
  private cursor(buffer: Source<number>, shift: number): Code {
    const start = this.define('i32', access('i32.load', this.slot(buffer), this.writer.parameters[1]), this.setup);
    return this.keepBits(op('i32.add', start, op(shift < 0 ? 'i32.shr_u' : 'i32.shl', this.at, int(Math.abs(shift)))));
  }

  private slot(content: Source<number> | ArrayBufferView): number {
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

function compile(bytes: Uint8Array<ArrayBuffer>): WasmFunction {
  const key = Buffer.from(bytes).toString('latin1');
  const run = functions.get(key) ?? instantiate(bytes);
  functions.set(key, run);
  return run;
}
