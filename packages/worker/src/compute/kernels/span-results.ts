// Kernels whose string or binary result stays as bytes: a part of an argument, or the contents of a reused buffer.
import type { Call } from '#planner/plan/expression';
import type { DataType } from '#planner/types/data-type';
import { storageOf } from '../../columns/column.js';
import { copyBytes, writeUtf8 } from '../../columns/utf8.js';
import type { Emitter } from '../emit/emitter.js';
import type { Kernel } from '../emit/kernel.js';
import { type Operand, spanOf, valueCode } from '../emit/operand.js';
import { checkStringSize } from './size-limits.js';

const INITIAL_BYTES = 256;
/** Compiled loops are cached, so a buffer that one huge value grew is not kept. */
const RETAINED_BYTES = 1 << 20;

/** One row's result while it is being written. */
export class ResultBuffer {
  bytes = new Uint8Array(INITIAL_BYTES);
  length = 0;

  reset(): void {
    if (this.bytes.length > RETAINED_BYTES && this.length < RETAINED_BYTES / 4)
      this.bytes = new Uint8Array(INITIAL_BYTES);
    this.length = 0;
  }

  /** Makes room for this many more bytes. */
  reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.bytes.length) return;
    checkStringSize(needed);
    const grown = new Uint8Array(Math.max(needed, 2 * this.bytes.length));
    grown.set(this.bytes.subarray(0, this.length));
    this.bytes = grown;
  }

  append(bytes: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    copyBytes(bytes, start, end, this.bytes, this.length);
    this.length += end - start;
  }

  push(byte: number): void {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  appendText(text: string): void {
    if (this.length + 3 * text.length > this.bytes.length) this.reserve(Buffer.byteLength(text));
    this.length = writeUtf8(text, this.bytes, this.length);
  }
}

/** Where a result lies in the first argument's bytes. */
export class Range {
  start = 0;
  end = 0;
}

export function spanCode(g: Emitter, operand: Operand): string {
  const { bytes, start, end } = spanOf(g, operand);
  return `${bytes}, ${start}, ${end}`;
}

const argumentCode = (g: Emitter, operand: Operand) =>
  storageOf(operand.type).layout === 'bytes' ? spanCode(g, operand) : valueCode(g, operand);

export const contentsOf = (g: Emitter, buffer: string, type: DataType): Operand => ({
  type,
  isNull: 'false',
  form: 'span',
  bytes: g.define(`${buffer}.bytes`),
  start: '0',
  end: g.define(`${buffer}.length`),
});

/** As `bytewise`, for a function that picks a part of its first argument by setting `range`. */
export const slicing = (specialise: (call: Call) => (range: Range, ...args: never[]) => void): Kernel => ({
  emit: (call, g) =>
    g.strict(call.args, call.type, ([first, ...rest]) => {
      const { bytes, start, end } = spanOf(g, first);
      const range = g.constant(new Range());
      const args = [range, bytes, start, end, ...rest.map((operand) => argumentCode(g, operand))];
      g.mayRaise(`${g.constant(specialise(call))}(${args.join(', ')})`);
      const [from, to] = [g.define(`${range}.start`), g.define(`${range}.end`)];
      return { type: call.type, isNull: 'false', form: 'span', bytes, start: from, end: to };
    }),
});

/** As `bytewise`, for a function that writes its result into an empty buffer. */
export const building = (specialise: (call: Call) => (out: ResultBuffer, ...args: never[]) => void): Kernel => ({
  emit: (call, g) =>
    g.strict(call.args, call.type, (operands) => {
      const out = g.constant(new ResultBuffer());
      const args = [out, ...operands.map((operand) => argumentCode(g, operand))];
      g.line(`${out}.reset();`);
      g.mayRaise(`${g.constant(specialise(call))}(${args.join(', ')})`);
      return contentsOf(g, out, call.type);
    }),
});

/** Writes the code that joins operands, with or without a separator between them. */
export class Joiner {
  private readonly out: string;
  private readonly separator: { readonly span: string; readonly isDue: string } | undefined;

  constructor(
    private readonly g: Emitter,
    separator?: Operand,
  ) {
    this.out = g.constant(new ResultBuffer());
    this.separator = separator && { span: spanCode(g, separator), isDue: g.variable('false') };
    g.line(`${this.out}.reset();`);
  }

  /** The operand must not be NULL. */
  add(operand: Operand): void {
    const { g, out, separator } = this;
    if (separator) g.line(`if (${separator.isDue}) ${out}.append(${separator.span}); ${separator.isDue} = true;`);
    g.line(`${out}.append(${spanCode(g, operand)});`);
  }

  finish(type: DataType): Operand {
    return contentsOf(this.g, this.out, type);
  }
}
