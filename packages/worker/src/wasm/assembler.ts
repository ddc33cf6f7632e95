// Just enough of WebAssembly's binary format for a module of one function over the heap.
import { instantiateOverHeap } from '../memory/arena.js';
import { type Instruction, SCALAR_OPCODES, VECTOR_OPCODES } from './opcodes.js';

/** Instructions that leave one value on the stack, or none. They nest like the expressions that they compute. */
export type Code = readonly number[];

const TYPES = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b } as const;
const [LOOP, END, BR_IF, LOCAL_GET, LOCAL_SET, I32_CONST, NO_RESULT] = [0x03, 0x0b, 0x0d, 0x20, 0x21, 0x41, 0x40];

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

export function op(name: Instruction, ...operands: Code[]): Code {
  const opcode =
    name in SCALAR_OPCODES
      ? [SCALAR_OPCODES[name as keyof typeof SCALAR_OPCODES]]
      : [0xfd, ...unsigned(VECTOR_OPCODES[name as keyof typeof VECTOR_OPCODES])];
  return [...operands.flat(), ...opcode];
}

export const int = (value: number): Code => [I32_CONST, ...signed(value)];

/** A load or store at `address + offset`, with no promise of alignment. */
export const access = (name: Instruction, offset: number, ...operands: Code[]): Code => [
  ...op(name, ...operands),
  0,
  ...unsigned(offset),
];

export const atLane = (name: Instruction, lane: number, ...operands: Code[]): Code => [...op(name, ...operands), lane];

/** Picks four 32-bit words: 0 to 3 from `a`, 4 to 7 from `b`. */
export const shuffleWords = (a: Code, b: Code, words: readonly number[]): Code => [
  ...op('i8x16.shuffle', a, b),
  ...words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)),
];

/** A vector that the code itself needs. A query's constants are not code: see `LaneLoop.constant`. */
export const vector = (lanes: ArrayBufferView): Code => [...op('v128.const'), ...new Uint8Array(lanes.buffer)];

/** A variable's value, as `FunctionWriter` gives it out. */
export type Local = Code;

export const assign = (local: Local, value: Code): Code => [...value, LOCAL_SET, ...local.slice(1)];

export const doWhile = (body: Code, condition: Code): Code => [LOOP, NO_RESULT, ...body, ...condition, BR_IF, 0, END];

/** A function of three i32 parameters that returns an i32. */
export class FunctionWriter {
  readonly parameters: readonly Local[] = [0, 1, 2].map((index) => [LOCAL_GET, index]);
  private readonly locals: number[] = [];

  /** A variable that starts as zero. */
  local(type: keyof typeof TYPES): Local {
    return [LOCAL_GET, ...unsigned(this.parameters.length + this.locals.push(TYPES[type]) - 1)];
  }

  module(body: Code): Uint8Array<ArrayBuffer> {
    const sized = (bytes: Code) => [...unsigned(bytes.length), ...bytes];
    const name = (text: string) => sized([...Buffer.from(text)]);
    const section = (id: number, entry: Code) => [id, ...sized([1, ...entry])];
    const locals = [...unsigned(this.locals.length), ...this.locals.flatMap((type) => [1, type])];
    const [functionType, memory, func, noMaximum] = [0x60, 2, 0, 0];
    return Uint8Array.from([
      ...Buffer.from('\0asm\x01\0\0\0'),
      ...section(1, [functionType, 3, TYPES.i32, TYPES.i32, TYPES.i32, 1, TYPES.i32]),
      ...section(2, [...name('env'), ...name('memory'), memory, noMaximum, 0]),
      ...section(3, [0]),
      ...section(7, [...name('run'), func, 0]),
      ...section(10, sized([...locals, ...body, END])),
    ]);
  }
}

export type WasmFunction = (a: number, b: number, c: number) => number;

export const instantiate = (bytes: Uint8Array<ArrayBuffer>) => instantiateOverHeap<{ run: WasmFunction }>(bytes).run;
