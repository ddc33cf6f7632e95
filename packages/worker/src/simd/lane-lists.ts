// Functions of lists and strings. Each runs a loop of its own first, whose result is an input of the current loop.
import type { ExistsOptions } from '#planner/functions/lambda';
import type { Call, Expression } from '#planner/plan/expression';
import { BOOLEAN, INT } from '#planner/types/data-type';
import type { BytesColumn, Column } from '../columns/column.js';
import { encodeUtf8 } from '../columns/utf8.js';
import { type Code, op } from './assembler.js';
import { chainOf, inline } from './domain.js';
import { heapBytes, type Source } from './frame.js';
import { LaneCompiler } from './lane-compiler.js';
import { whereIs } from './lane-logic.js';
import { ALL, and, asBooleans, asNumbers, giveUp, type Lanes, NONE, not, or, zip } from './lanes.js';
import { matchStrings, reduceBits, type StringTest } from './list-loops.js';

/**
 * Tests all elements into two bitmaps, of decisive and of NULL verdicts, then looks at each row's range of bits. A row
 * is decided by any decisive element, and else is NULL if any verdict was.
 */
function quantify(
  outer: LaneCompiler,
  { args: [array, predicate] }: Call,
  decisive: boolean,
  threeValued = true,
): Lanes {
  const chain = chainOf(array, outer.domain);
  const inner = new LaneCompiler(chain.domain);
  const { loop } = inner;
  const kept = inner.runSteps(chain);
  // Spark runs a chain's steps on every element, so the loop must find their errors.
  const mayStop = !loop.mayRaise;
  const verdict = inner.lanes(inline(predicate, chain.element));
  const deciding = loop.keepBits(and(kept, whereIs(decisive, verdict)));
  const unknown = loop.keepBits(threeValued ? and(kept, not(verdict.valid)) : NONE);
  const [decidingBits, unknownBits] = [loop.storeBits(deciding), unknown !== NONE && loop.storeBits(unknown)];
  loop.noteNulls(unknown);
  const run = loop.finish(mayStop ? deciding : undefined);

  const anyInRow = (address: Source<number>): Code => asBooleans(outer.loop.load(BOOLEAN, address, ALL)).bits;
  const decided = anyInRow((rows) => {
    const elements = rows.get(chain.frame);
    elements.get(run);
    return reduceBits('anyInRows', elements, elements.get(decidingBits));
  });
  const sawNull = unknownBits
    ? anyInRow((rows) => {
        const elements = rows.get(chain.frame);
        if (elements.get(run)) return reduceBits('anyInRows', elements, elements.get(unknownBits));
        return heapBytes(rows.scratch.take(rows.length), rows.length).fill(0).byteOffset;
      })
    : NONE;
  return outer.loop.booleans(
    decisive ? decided : not(decided),
    and(outer.validity(chain.list), or(decided, not(sawNull))),
  );
}

function size(outer: LaneCompiler, call: Call): Lanes {
  const chain = chainOf(call.args[0], outer.domain);
  const valid = outer.validity(chain.list);
  if (chain.steps.length === 0) {
    const start: Source<number> = (rows) => rows.scratch.addressOf(rows.get(chain.list).offsets);
    const [starts, ends] = [0, 4].map((shift) =>
      asNumbers(outer.loop.load(INT, (rows) => rows.get(start) + shift, valid)),
    );
    return outer.loop.numbers(
      'i32x4',
      zip(ends.vectors, starts.vectors, (end, from) => op('i32x4.sub', end, from)),
      valid,
    );
  }
  const inner = new LaneCompiler(chain.domain);
  const kept = inner.loop.storeBits(inner.runSteps(chain));
  const run = inner.loop.finish();
  const counts: Source<number> = (rows) => {
    const elements = rows.get(chain.frame);
    elements.get(run);
    return reduceBits('countInRows', elements, elements.get(kept));
  };
  return outer.loop.load(INT, counts, valid);
}

export const listKernels: Record<string, (compiler: LaneCompiler, call: Call) => Lanes> = {
  forall: (compiler, call) => quantify(compiler, call, false),
  exists: (compiler, call) => quantify(compiler, call, true, (call.options as ExistsOptions).threeValued),
  array_size: size,
};

const STRING_TESTS: Record<string, StringTest> = {
  '=': 'equals',
  in: 'equals',
  startswith: 'startswith',
  endswith: 'endswith',
};

/** A stored string against constants. */
export function stringTest(
  compiler: LaneCompiler,
  { name, args: [tested, ...patterns] }: Call,
  column: Source<Column>,
): Lanes {
  if (tested.type.kind !== 'string' || !(name in STRING_TESTS) || patterns.length > 8) return giveUp();
  const matches = (pattern: Expression) => {
    const bytes =
      pattern.kind === 'literal' && typeof pattern.value === 'string' ? encodeUtf8(pattern.value) : giveUp();
    return compiler.loop.loadBits((frame) =>
      matchStrings(frame, frame.get(column) as BytesColumn, STRING_TESTS[name], bytes),
    );
  };
  return compiler.loop.booleans(patterns.map(matches).reduce(or), compiler.validity(column));
}
