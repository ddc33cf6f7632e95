// Functions of lists. Each runs a loop of its own first, whose result is an input of the current loop.

import type { ExistsOptions } from '#planner/functions/collections/lambda';
import type { Call } from '#planner/plan/expression';
import { BOOLEAN, INT } from '#planner/types/data-type';
import type { Column, ListColumn } from '../../columns/column.js';
import { heapBytes } from '../../memory/arena.js';
import { type Code, op } from '../../wasm/assembler.js';
import { chainOf, inline } from './domain.js';
import type { Source } from './frame.js';
import { LaneCompiler } from './lane-compiler.js';
import { whereIs } from './lane-logic.js';
import { ALL, and, asBooleans, asNumbers, type Lanes, NONE, not, or, zip } from './lanes.js';
import { reduceBits } from './list-loops.js';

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

/** The lengths of stored lists, or of strings in bytes. */
export function offsetSteps(compiler: LaneCompiler, column: Source<Column>): Lanes {
  const { loop } = compiler;
  const start: Source<number> = (frame) => frame.scratch.addressOf((frame.get(column) as ListColumn).offsets);
  const [starts, ends] = [0, 4].map((shift) => asNumbers(loop.load(INT, (frame) => frame.get(start) + shift, ALL)));
  const lengths = zip(ends.vectors, starts.vectors, (end, from) => op('i32x4.sub', end, from));
  return loop.numbers('i32x4', lengths, compiler.validity(column));
}

function size(outer: LaneCompiler, call: Call): Lanes {
  const chain = chainOf(call.args[0], outer.domain);
  if (chain.steps.length === 0) return offsetSteps(outer, chain.list);
  const inner = new LaneCompiler(chain.domain);
  const kept = inner.loop.storeBits(inner.runSteps(chain));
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
};
