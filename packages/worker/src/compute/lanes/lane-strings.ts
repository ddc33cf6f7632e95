// Functions of stored strings. A loop of assembly/lists reads their bytes, and its result is an input of the current loop.
import type { Call, Expression } from '#planner/plan/expression';
import type { BytesColumn, Column } from '../../columns/column.js';
import { encodeUtf8 } from '../../columns/utf8.js';
import type { Source } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { offsetSteps } from './lane-lists.js';
import { giveUp, type Lanes, or } from './lanes.js';
import { isAscii, matchStrings, type StringTest } from './list-loops.js';

/** Each takes a pass over the strings. */
const MAX_PATTERNS = 8;

type StringKernel = (compiler: LaneCompiler, call: Call, strings: Source<Column>) => Lanes;

const againstConstants =
  (test: StringTest): StringKernel =>
  (compiler, { args: [, ...patterns] }, strings) => {
    const matches = (pattern: Expression) => {
      const bytes =
        pattern.kind === 'literal' && typeof pattern.value === 'string' ? encodeUtf8(pattern.value) : giveUp();
      return compiler.loop.loadBits((frame) => matchStrings(frame, frame.get(strings) as BytesColumn, test, bytes));
    };
    if (patterns.length > MAX_PATTERNS) return giveUp();
    return compiler.loop.booleans(patterns.map(matches).reduce(or), compiler.validity(strings));
  };

export const stringKernels: Record<string, StringKernel> = {
  '=': againstConstants('equals'),
  in: againstConstants('equals'),
  startswith: againstConstants('startswith'),
  endswith: againstConstants('endswith'),
  contains: againstConstants('contains'),
  octet_length: (compiler, _, strings) => offsetSteps(compiler, strings),
  length(compiler, _, strings) {
    compiler.loop.guard((frame) => isAscii(frame, frame.get(strings) as BytesColumn) || giveUp());
    return offsetSteps(compiler, strings);
  },
};
