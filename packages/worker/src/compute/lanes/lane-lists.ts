// Functions of lists. Each runs a loop of its own first, whose result is an input of the current loop.

import type { ExistsOptions } from '#planner/functions/collections/lambda';
import type { Call } from '#planner/plan/expression';
import { BOOLEAN, INT } from '#planner/types/data-type';
import type { Column, ListColumn } from '../../columns/column.js';
import { type Code, op } from '../../wasm/assembler.js';
import { type Chain, chainOf, inline } from './chain.js';
import type { Source } from './frame.js';
import { LaneCompiler } from './lane-compiler.js';
import { aggregate } from './lane-folds.js';
import { whereIs } from './lane-logic.js';
import { ALL, and, asBooleans, asNumbers, giveUp, type Lanes, NONE, not, or, signBits, zip } from './lanes.js';
import { reduceBits } from './list-loops.js';
import { hasLongLists } from './run-loop.js';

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
  const { compilation } = outer.domain;
  const chain = chainOf(outer, array);
  const scriptParts = compilation.scriptParts;
  const inner = new LaneCompiler(chain.domain);
  const { loop } = inner;
  const kept = inner.runSteps(chain.steps);
  // Spark runs a chain's steps on every element, so the loop must find their errors.
  const mayStop = !loop.mayRaise;
  const verdict = inner.lanes(inline(predicate, chain.element));
  const deciding = loop.keepBits(and(kept, whereIs(decisive, verdict)));
  const unknown = loop.keepBits(threeValued ? and(kept, not(verdict.valid)) : NONE);
  const [decidingBits, unknownBits] = [loop.storeBits(deciding), unknown !== NONE && loop.storeBits(unknown)];
  // Parts are computed for all elements, whereas the JavaScript loop would leave a list at the first that decides.
  if (compilation.scriptParts > scriptParts) loop.guard((frame) => hasLongLists(frame) && giveUp());
  const run = loop.finish(mayStop ? deciding : undefined);

  const decided = anyInRow(outer, chain, run, decidingBits);
  const sawNull = unknownBits ? anyInRow(outer, chain, run, unknownBits) : NONE;
  return outer.loop.booleans(
    decisive ? decided : not(decided),
    and(outer.validity(chain.list), or(decided, not(sawNull))),
  );
}

/** The rows that have an element whose bit is set in a bitmap that `run` writes. */
export function anyInRow(outer: LaneCompiler, chain: Chain, run: Source<unknown>, bitmap: Source<number>): Code {
  const flags: Source<number> = (rows) => {
    const elements = rows.get(chain.frame);
    elements.get(run);
    return reduceBits('anyInRows', elements, elements.get(bitmap));
  };
  return asBooleans(outer.loop.load(BOOLEAN, flags, ALL)).bits;
}

/** The rows whose list is neither NULL nor empty. */
export function hasElements(compiler: LaneCompiler, list: Source<Column>): Code {
  const { vectors, valid } = asNumbers(offsetSteps(compiler, list));
  return compiler.loop.keepBits(and(valid, signBits(vectors.map((each) => op('i32x4.neg', each)))));
}

/** The lengths of lists, or of strings in bytes. */
export function offsetSteps(compiler: LaneCompiler, column: Source<Column>): Lanes {
  const { loop } = compiler;
  const start: Source<number> = (frame) => frame.scratch().addressOf((frame.get(column) as ListColumn).offsets);
  const [starts, ends] = [0, 4].map((shift) => asNumbers(loop.load(INT, (frame) => frame.get(start) + shift, ALL)));
  const lengths = zip(ends.vectors, starts.vectors, (end, from) => op('i32x4.sub', end, from));
  return loop.numbers('i32x4', lengths, compiler.validity(column));
}

function size(outer: LaneCompiler, call: Call): Lanes {
  const chain = chainOf(outer, call.args[0]);
  if (chain.steps.length === 0) return offsetSteps(outer, chain.list);
  const inner = new LaneCompiler(chain.domain);
  const kept = inner.loop.storeBits(inner.runSteps(chain.steps));
  const run = inner.loop.finish();
  const counts: Source<number> = (rows) => {
    const elements = rows.get(chain.frame);
    elements.get(run);
    return reduceBits('countInRows', elements, elements.get(kept));
  };
  return outer.loop.load(INT, counts, outer.validity(chain.list));
}

export const listKernels: Record<string, (compiler: LaneCompiler, call: Call) => Lanes> = {
  forall: (compiler, call) => quantify(compiler, call, false),
  exists: (compiler, call) => quantify(compiler, call, true, (call.options as ExistsOptions).threeValued),
  array_size: size,
  aggregate: (compiler, call) => aggregate(compiler, call),
};
