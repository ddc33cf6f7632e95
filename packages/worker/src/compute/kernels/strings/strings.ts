import { PartwiseError } from '#planner/errors';
import type { stringFunctions } from '#planner/functions/strings/strings';
import type { Call } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import { copyBytes, decodeUtf8 } from '../../../columns/utf8.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { boxed, type Kernel, type KernelsOf } from '../../emit/kernel.js';
import { type Operand, present, type Span, spanOf, valueCode } from '../../emit/operand.js';
import { Outcome } from '../../emit/outcome.js';
import { building, Joiner, type Range, type ResultBuffer, slicing } from '../span-results.js';
import {
  countCharacters,
  findBytes,
  previousCharacter,
  skipCharacters,
  unitsOf,
  widthOfCharacter,
} from './code-points.js';

type Bytes = Uint8Array;

const SPACE = 0x20;

const measuring = (write: (span: Span, call: Call, g: Emitter) => string): Kernel => ({
  emit: (call, g) => g.strict(call.args, call.type, ([text]) => present(g, call.type, write(spanOf(g, text), call, g))),
});

function emitConcat({ args, type }: Call, g: Emitter): Operand {
  return g.strict(args, type, (operands) => {
    const joiner = new Joiner(g);
    for (const operand of operands) joiner.add(operand);
    return joiner.finish(type);
  });
}

function emitConcatWithSeparator({ args: [separator, ...values], type }: Call, g: Emitter): Operand {
  return g.strict([separator], type, ([operand]) => {
    const joiner = new Joiner(g, operand);
    const add = (value: Operand) => g.when(not(value.isNull), () => joiner.add(value));
    for (const value of values) {
      if (value.type.kind === 'array') {
        const sequence = g.sequence(value);
        g.when(not(sequence.isNull), () => sequence.each(add));
      } else add(g.evaluate(value));
    }
    return joiner.finish(type);
  });
}

function substring({ type }: Call) {
  const { count, skip } = unitsOf(type);
  return (range: Range, bytes: Bytes, start: number, end: number, position: number, length: number) => {
    const first = position > 0 ? position - 1 : position < 0 ? count(bytes, start, end) + position : 0;
    range.start = skip(bytes, start, end, first);
    // A start before the first character uses up some of the length.
    range.end = skip(bytes, range.start, end, first < 0 ? length + first : length);
  };
}

function right(range: Range, bytes: Bytes, start: number, end: number, length: number): void {
  range.start = skipCharacters(bytes, start, end, countCharacters(bytes, start, end) - length);
  range.end = end;
}

const trimming = (leading: boolean, trailing: boolean): Kernel => {
  const spaces = (range: Range, bytes: Bytes, start: number, end: number) => {
    if (leading) while (start < end && bytes[start] === SPACE) start++;
    if (trailing) while (start < end && bytes[end - 1] === SPACE) end--;
    range.start = start;
    range.end = end;
  };
  const listed = (range: Range, bytes: Bytes, start: number, end: number, set: Bytes, from: number, to: number) => {
    while (leading && start < end) {
      const next = Math.min(start + widthOfCharacter(bytes[start]), end);
      if (findBytes(set, from, to, bytes, start, next) < 0) break;
      start = next;
    }
    while (trailing && start < end) {
      const last = previousCharacter(bytes, start, end);
      if (findBytes(set, from, to, bytes, last, end) < 0) break;
      end = last;
    }
    range.start = start;
    range.end = end;
  };
  return slicing(({ args }) => (args.length === 1 ? spaces : listed));
};

/** ASCII is converted in place. Anything else goes through Unicode's full mappings, which may change the length. */
const changingCase = (firstLetter: number, convert: (text: string) => string): Kernel =>
  building(() => (out: ResultBuffer, bytes: Bytes, start: number, end: number) => {
    out.reserve(end - start);
    const target = out.bytes;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte >= 0x80) return out.appendText(convert(decodeUtf8(bytes, start, end)));
      target[at - start] = (byte - firstLetter) >>> 0 < 26 ? byte ^ 0x20 : byte;
    }
    out.length = end - start;
  });

function repeat(out: ResultBuffer, bytes: Bytes, start: number, end: number, count: number): void {
  if (count <= 0 || start === end) return;
  const size = (end - start) * count;
  out.reserve(size);
  const first = out.length;
  out.append(bytes, start, end);
  while (out.length < first + size)
    out.append(out.bytes, first, first + Math.min(out.length - first, first + size - out.length));
}

const padding = (side: 'start' | 'end'): Kernel =>
  building(({ type }) => {
    const { count, skip } = unitsOf(type);
    return (
      out: ResultBuffer,
      bytes: Bytes,
      start: number,
      end: number,
      length: number,
      pad: Bytes,
      from: number,
      to: number,
    ) => {
      const missing = length - count(bytes, start, end);
      if (missing <= 0 || from === to) return out.append(bytes, start, skip(bytes, start, end, length));
      const padLength = count(pad, from, to);
      if (side === 'end') out.append(bytes, start, end);
      repeat(out, pad, from, to, Math.floor(missing / padLength));
      out.append(pad, from, skip(pad, from, to, missing % padLength));
      if (side === 'start') out.append(bytes, start, end);
    };
  });

const reverseArray = boxed(() => (array: Value[]) => array.toReversed());
const reverseBytes = building(({ type }) => (out: ResultBuffer, bytes: Bytes, start: number, end: number) => {
  out.reserve(end - start);
  for (let at = start; at < end; ) {
    const next = type.kind === 'binary' ? at + 1 : Math.min(at + widthOfCharacter(bytes[at]), end);
    copyBytes(bytes, at, next, out.bytes, end - next);
    at = next;
  }
  out.length = end - start;
});

function overlay({ type }: Call) {
  const { count, skip } = unitsOf(type);
  return (
    out: ResultBuffer,
    bytes: Bytes,
    start: number,
    end: number,
    part: Bytes,
    from: number,
    to: number,
    position: number,
    length: number,
  ) => {
    const resume = position + (length >= 0 ? length : count(part, from, to));
    out.append(bytes, start, skip(bytes, start, end, position - 1));
    out.append(part, from, to);
    out.append(bytes, skip(bytes, start, end, resume < 0 ? count(bytes, start, end) + resume : resume - 1), end);
  };
}

const badChoice = (position: number, count: number) =>
  new PartwiseError('INVALID_ARRAY_INDEX', `The position ${position} is outside the ${count} values of elt.`);

function emitElt({ args: [index, ...values], type, mode }: Call, g: Emitter): Operand {
  return g.strict([index], type, ([operand]) => {
    const position = valueCode(g, operand);
    if (mode === 'ansi') {
      const error = `${g.constant(badChoice)}(${position}, ${values.length})`;
      g.raiseIf(`${position} < 1 || ${position} > ${values.length}`, error);
    }
    const outcome = new Outcome(g, type);
    for (const [i, value] of values.entries()) g.when(`${position} === ${i + 1}`, () => outcome.set(g.evaluate(value)));
    return outcome.finish();
  });
}

export const stringKernels: KernelsOf<typeof stringFunctions> = {
  length: measuring(
    ({ bytes, start, end }, { args }, g) => `${g.constant(unitsOf(args[0].type).count)}(${bytes}, ${start}, ${end})`,
  ),
  octet_length: measuring(({ start, end }) => `${end} - ${start}`),
  bit_length: measuring(({ start, end }) => `(${end} - ${start}) << 3`),
  concat: { emit: emitConcat },
  concat_ws: { emit: emitConcatWithSeparator },
  substring: slicing(substring),
  right: slicing(() => right),
  btrim: trimming(true, true),
  ltrim: trimming(true, false),
  rtrim: trimming(false, true),
  upper: changingCase(0x61, (text) => text.toUpperCase()),
  lower: changingCase(0x41, (text) => text.toLowerCase()),
  lpad: padding('start'),
  rpad: padding('end'),
  repeat: building(() => repeat),
  reverse: { emit: (call, g) => (call.type.kind === 'array' ? reverseArray : reverseBytes).emit(call, g) },
  overlay: building(overlay),
  elt: { emit: emitElt },
};
