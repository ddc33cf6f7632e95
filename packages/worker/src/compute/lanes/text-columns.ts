// Functions from strings to strings, by the loops of assembly/lists. Their other arguments must be constants.
import type { Call, Expression } from '#planner/plan/expression';
import { STRING } from '#planner/types/data-type';
import type { BytesColumn, Column } from '../../columns/column.js';
import { decodeUtf8, encodeUtf8 } from '../../columns/utf8.js';
import { heapBytes } from '../../memory/arena.js';
import type { ColumnKernel } from './column-kernels.js';
import type { Frame, Source } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { giveUp } from './lanes.js';
import { loops } from './list-loops.js';

/** Strings whose buffers are in the heap: string i is at `bytes + offsets[i]`. */
export interface HeapText {
  readonly column: BytesColumn;
  readonly offsets: number;
  readonly bytes: number;
  readonly start: number;
  readonly end: number;
}

export function textOf(strings: Source<Column>): Source<HeapText> {
  return (frame) => {
    const column = frame.get(strings) as BytesColumn;
    const { offsets, bytes, length } = column;
    const [start, end] = [offsets[0], offsets[length]];
    const address = frame.scratch().addressOf(bytes.subarray(start, end));
    return { column, offsets: frame.scratch().addressOf(offsets), bytes: address - start, start, end };
  };
}

export const isAscii = ({ bytes, start, end }: HeapText) => loops().skipAscii(bytes, start, end) === end;

export const constantText = (argument: Expression) =>
  argument.kind === 'literal' && typeof argument.value === 'string' ? argument.value : giveUp();

const constantInt = (argument: Expression) =>
  argument.kind === 'literal' && typeof argument.value === 'number' ? argument.value : giveUp();

const delimiterOf = (argument: Expression) => encodeUtf8(constantText(argument) || giveUp());

function ofText(compiler: LaneCompiler, { args }: Call, compute: (frame: Frame, text: HeapText) => Column) {
  const text = textOf(compiler.column(args[0]));
  return (frame: Frame) => compute(frame, frame.get(text));
}

/** Runs a loop that writes at most `count` pieces of the text. */
function cut(
  { scratch }: Frame,
  { column, offsets, bytes, start, end }: HeapText,
  count: number,
  loop: 'substrings' | 'splitParts' | 'splitStrings',
  ...args: number[]
) {
  const [out, ends] = [scratch().addressFor(end - start), scratch().ints(count + 1)];
  ends[0] = 0;
  const size = loops()[loop](offsets, column.length, bytes, out, ends.byteOffset, ...args);
  const { validity, length } = column;
  return { layout: 'bytes', type: STRING, length, validity, offsets: ends, bytes: heapBytes(out, size) } as const;
}

/** ASCII letters change in one pass. A string with other characters then goes through Unicode's mappings. */
const changingCase =
  (firstLetter: number, convert: (text: string) => string): ColumnKernel =>
  (compiler, call) =>
    ofText(compiler, call, ({ scratch, length }, { column, bytes, start, end }) => {
      const out = scratch().reserve(end - start);
      loops().changeCase(bytes + start, end - start, out.byteOffset, firstLetter);
      const own = column.offsets;
      for (let row = 0, at = start; ; at = own[row + 1]) {
        const found = loops().skipAscii(bytes, at, end);
        if (found === end) break;
        while (own[row + 1] <= found) row++;
        const converted = encodeUtf8(convert(decodeUtf8(column.bytes, own[row], own[row + 1])));
        if (converted.length !== own[row + 1] - own[row]) giveUp();
        out.set(converted, own[row] - start);
      }
      const offsets = start === 0 ? own : scratch().ints(length + 1);
      if (start !== 0) for (let i = 0; i <= length; i++) offsets[i] = own[i] - start;
      return { layout: 'bytes', type: STRING, length, validity: column.validity, offsets, bytes: out };
    });

export const textKernels: Record<string, ColumnKernel> = {
  lower: changingCase(0x41, (text) => text.toLowerCase()),
  upper: changingCase(0x61, (text) => text.toUpperCase()),
  substring(compiler, call) {
    const [position, length] = call.args.slice(1).map(constantInt);
    return ofText(compiler, call, (frame, text) =>
      isAscii(text) ? cut(frame, text, frame.length, 'substrings', position, length) : giveUp(),
    );
  },
  split_part(compiler, call) {
    const [delimiter, position] = [delimiterOf(call.args[1]), constantInt(call.args[2]) || giveUp()];
    return ofText(compiler, call, (frame, text) =>
      cut(frame, text, frame.length, 'splitParts', frame.scratch().addressOf(delimiter), delimiter.length, position),
    );
  },
  split_at_text(compiler, call) {
    const delimiter = constantInt(call.args[2]) > 0 ? giveUp() : delimiterOf(call.args[1]);
    return ofText(compiler, call, (frame, text) => {
      const { scratch, length } = frame;
      const offsets = scratch().ints(length + 1);
      offsets[0] = 0;
      const most = length + Math.floor((text.end - text.start) / delimiter.length);
      const args = [scratch().addressOf(delimiter), delimiter.length, offsets.byteOffset];
      const parts = cut(frame, text, most, 'splitStrings', ...args);
      const count = offsets[length];
      const child = { ...parts, length: count, validity: null, offsets: parts.offsets.subarray(0, count + 1) };
      return { layout: 'list', type: call.type, length, validity: parts.validity, offsets, child };
    });
  },
};
