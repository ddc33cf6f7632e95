// Tests and measures of strings. A loop of assembly/lists reads their bytes, and its result is an input of the current loop.
import { PartwiseError } from '#planner/errors';
import type { LikeOptions } from '#planner/functions/strings/patterns';
import { parseLikePattern } from '#planner/literals/like-pattern';
import type { Call } from '#planner/plan/expression';
import { BOOLEAN, STRING } from '#planner/types/data-type';
import { encodeUtf8 } from '../../columns/utf8.js';
import type { Code } from '../../wasm/assembler.js';
import { translateRegex } from '../kernels/regex/translate.js';
import { bitmapBytes, type Source } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { offsetSteps } from './lane-lists.js';
import { whereIs } from './lane-logic.js';
import { and, giveUp, type Lanes, or } from './lanes.js';
import { loops } from './list-loops.js';
import { compilePart } from './parts.js';
import { constantText, type HeapText, isAscii, textOf } from './text-columns.js';

/** Each takes a pass over the strings. */
const MAX_PATTERNS = 8;
/** A pattern's longest runs of plain text sift the strings well enough. */
const MAX_SIEVES = 2;
/** A shorter run would let most of them through. */
const MIN_SIEVE_LENGTH = 2;

type StringKernel = (compiler: LaneCompiler, call: Call) => Lanes;
type StringTest = 'equals' | 'startswith' | 'endswith' | 'contains';

function matches({ loop }: LaneCompiler, text: Source<HeapText>, test: StringTest, sought: string): Code {
  const pattern = encodeUtf8(sought);
  return loop.loadBits((frame) => {
    const { scratch, length } = frame;
    const { offsets, bytes } = frame.get(text);
    const out = scratch().addressFor(bitmapBytes(length));
    const args = [offsets, length, bytes, scratch().addressOf(pattern), pattern.length, out];
    if (test === 'contains' && pattern.length > 0) loops().searchStrings(...args);
    else loops().matchStrings(...args, test === 'equals' ? pattern.length : 2 ** 31 - 1, Number(test === 'endswith'));
    return out;
  });
}

const againstConstants =
  (test: StringTest): StringKernel =>
  (compiler, { args: [tested, ...rest] }) => {
    const patterns = rest.length > MAX_PATTERNS ? giveUp() : rest.map(constantText);
    const strings = compiler.column(tested);
    const text = textOf(strings);
    const found = patterns.map((pattern) => matches(compiler, text, test, pattern)).reduce(or);
    return compiler.loop.booleans(found, compiler.validity(strings));
  };

type Sieve = readonly [StringTest, string];

/** A pattern is matched in JavaScript, but only against the strings that have its plain text. */
const sifting =
  (sievesOf: (pattern: string, call: Call) => Sieve[]): StringKernel =>
  (compiler, call) => {
    const { loop, domain } = compiler;
    const [tested, ...rest] = call.args;
    const sieves = unlessInvalid(() => sievesOf(constantText(rest[0]), call))
      .filter(([test, text]) => test !== 'contains' || text.length >= MIN_SIEVE_LENGTH)
      .sort((a, b) => b[1].length - a[1].length)
      .slice(0, MAX_SIEVES);
    if (sieves.length === 0) return giveUp();
    const strings = compiler.column(tested);
    const [text, valid] = [textOf(strings), compiler.validity(strings)];
    const candidates = loop.keepBits(sieves.map((sieve) => matches(compiler, text, ...sieve)).reduce(and, valid));
    const exact = { ...call, args: [domain.define(STRING, strings), ...rest] };
    const verdicts = loop.only(candidates, () => compiler.load(BOOLEAN, compilePart(compiler, exact, false)));
    return loop.booleans(and(candidates, whereIs(true, verdicts)), valid);
  };

/** A faulty pattern is for the first row that needs it to report. */
function unlessInvalid(read: () => Sieve[]): Sieve[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof PartwiseError) return [];
    throw error;
  }
}

function likeSieves(pattern: string, { options }: Call): Sieve[] {
  const segments = parseLikePattern(pattern, (options as LikeOptions).escapeCharacter);
  return segments.flatMap((segment, i) =>
    segment.flatMap((part, j): Sieve[] => {
      if (part === null) return [];
      const isLast = i === segments.length - 1 && j === segment.length - 1;
      return [[i + j === 0 ? 'startswith' : isLast ? 'endswith' : 'contains', part]];
    }),
  );
}

export const stringKernels: Record<string, StringKernel> = {
  '=': againstConstants('equals'),
  in: againstConstants('equals'),
  startswith: againstConstants('startswith'),
  endswith: againstConstants('endswith'),
  contains: againstConstants('contains'),
  like: sifting(likeSieves),
  rlike: sifting((pattern) => translateRegex(pattern).requiredTexts.map((text) => ['contains', text])),
  octet_length: (compiler, { args }) => offsetSteps(compiler, compiler.column(args[0])),
  length(compiler, { args }) {
    const strings = compiler.column(args[0]);
    const text = textOf(strings);
    compiler.loop.guard((frame) => isAscii(frame.get(text)) || giveUp());
    return offsetSteps(compiler, strings);
  },
};
