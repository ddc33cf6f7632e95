// Assembles the loop that folds a batch's rows into their groups' records, for several calls at once.
import {
  access,
  assign,
  type Code,
  doWhile,
  FunctionWriter,
  instantiate,
  int,
  type Local,
  op,
  type WasmFunction,
} from '../../../wasm/assembler.js';
import type { Instruction } from '../../../wasm/opcodes.js';
import { RecentCache } from '../../emit/recent-cache.js';
import { type Cell, FOLDS, type FoldName, type Operand, signOf } from './folds.js';

/** How a column's values are stored. */
export type Format = 'i8' | 'i16' | 'i32' | 'i64' | 'i128' | 'f32' | 'f64';

/** All that the code for one column depends on. */
export interface StepShape {
  /** Their cells follow one another from `cell` on. */
  readonly folds: readonly FoldName[];
  readonly cell: number;
  /** Undefined when no fold reads the values. */
  readonly format: Format | undefined;
  readonly hasNulls: boolean;
  /** Whether a row is first turned into an entry by the column's codes. */
  readonly hasCodes: boolean;
}

export interface LoopShape {
  /** The cells of a record. */
  readonly stride: number;
  /** Without groups, every row belongs to the first record, which stays in registers. */
  readonly hasGroups: boolean;
  readonly steps: readonly StepShape[];
}

const LOADS: Record<Format, readonly [Instruction, shift: number]> = {
  i8: ['i64.load8_s', 0],
  i16: ['i64.load16_s', 1],
  i32: ['i64.load32_s', 2],
  i64: ['i64.load', 3],
  i128: ['i64.load', 4],
  f32: ['f32.load', 2],
  f64: ['f64.load', 3],
};

const loops = new RecentCache<WasmFunction>(128);

/**
 * Its arguments are a table of addresses (the groups, then each step's values, validity and codes), the number of rows,
 * which is not 0, and the first record. The record before that one takes in the NULLs and the rows of the group -1.
 */
export function foldLoop(shape: LoopShape): WasmFunction {
  const key = JSON.stringify(shape);
  const loop = loops.get(key) ?? instantiate(new LoopWriter(shape).module());
  loops.set(key, loop);
  return loop;
}

const indexed = (base: Code, index: Code, shift: number) => op('i32.add', base, op('i32.shl', index, int(shift)));

class LoopWriter {
  private readonly writer = new FunctionWriter();
  private readonly row = this.writer.local('i32');
  private readonly record = this.writer.local('i32');
  private readonly before: number[] = [];
  private readonly body: number[] = [];
  private readonly after: number[] = [];

  constructor(private readonly shape: LoopShape) {}

  module(): Uint8Array<ArrayBuffer> {
    const { writer, row, record, shape, body } = this;
    const [, count, records] = writer.parameters;
    if (shape.hasGroups) {
      const group = access('i32.load', 0, indexed(this.address(0), row, 2));
      body.push(...assign(record, op('i32.add', records, op('i32.mul', group, int(8 * shape.stride)))));
    }
    for (const [i, step] of shape.steps.entries()) this.writeStep(step, 1 + 3 * i);
    body.push(...assign(row, op('i32.add', row, int(1))));
    return writer.module([...this.before, ...doWhile(body, op('i32.lt_s', row, count)), ...this.after, ...int(0)]);
  }

  private writeStep({ folds, cell, format, hasNulls, hasCodes }: StepShape, slot: number): void {
    const { row, writer } = this;
    const entry = hasCodes ? this.keep('i32', access('i32.load', 0, indexed(this.address(slot + 2), row, 2))) : row;
    const isValid = hasNulls ? this.keep('i32', bitAt(this.address(slot + 1), entry)) : undefined;
    const value = this.operand(format, this.address(slot), entry);
    const cellAt = this.shape.hasGroups ? this.cellsInMemory(isValid) : this.cellsInRegisters(isValid);
    let next = cell;
    for (const name of folds) {
      const cells = FOLDS[name].cells.map((type) => cellAt(type, 8 * next++));
      if (name === 'add128' && !this.shape.hasGroups && !isValid && format !== 'i64') this.addOnce(cells, value);
      else this.body.push(...FOLDS[name].emit(cells, value, writer));
    }
  }

  /** A batch of narrow integers cannot overflow 64 bits, so only its subtotal needs the carry. */
  private addOnce(cells: readonly Cell[], value: Operand): void {
    const subtotal = this.writer.local('i64');
    this.body.push(...assign(subtotal, op('i64.add', subtotal, value.low)));
    this.after.unshift(...FOLDS.add128.emit(cells, { low: subtotal, high: signOf(subtotal), double: [] }, this.writer));
  }

  private operand(format: Format | undefined, values: Code, entry: Code): Operand {
    if (!format) return { low: [], high: [], double: [] };
    const [load, shift] = LOADS[format];
    const at = indexed(values, entry, shift);
    const loaded = access(load, 0, at);
    if (format === 'f32' || format === 'f64')
      return { low: [], high: [], double: this.keep('f64', format === 'f32' ? op('f64.promote_f32', loaded) : loaded) };
    const low = this.keep('i64', loaded);
    const high = format === 'i128' ? this.keep('i64', access(load, 8, at)) : signOf(low);
    return { low, high, double: op('f64.convert_i64_s', low) };
  }

  private cellsInMemory(isValid: Code | undefined) {
    const spare = op('i32.sub', this.writer.parameters[2], int(8 * this.shape.stride));
    const record = isValid ? this.keep('i32', op('select', this.record, spare, isValid)) : this.record;
    return (type: 'i64' | 'f64', offset: number): Cell => ({
      get: access(`${type}.load`, offset, record),
      set: (value) => access(`${type}.store`, offset, record, value),
    });
  }

  private cellsInRegisters(isValid: Code | undefined) {
    const records = this.writer.parameters[2];
    return (type: 'i64' | 'f64', offset: number): Cell => {
      const cell = this.writer.local(type);
      this.before.push(...assign(cell, access(`${type}.load`, offset, records)));
      this.after.push(...access(`${type}.store`, offset, records, cell));
      return { get: cell, set: (value) => assign(cell, isValid ? op('select', value, cell, isValid) : value) };
    };
  }

  private address(slot: number): Local {
    const address = this.writer.local('i32');
    this.before.push(...assign(address, access('i32.load', 4 * slot, this.writer.parameters[0])));
    return address;
  }

  private keep(type: 'i32' | 'i64' | 'f64', value: Code): Local {
    const local = this.writer.local(type);
    this.body.push(...assign(local, value));
    return local;
  }
}

function bitAt(bitmap: Code, index: Code): Code {
  const byte = access('i32.load8_u', 0, op('i32.add', bitmap, op('i32.shr_u', index, int(3))));
  return op('i32.and', op('i32.shr_u', byte, op('i32.and', index, int(7))), int(1));
}
