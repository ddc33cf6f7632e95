import type { Call, Expression } from '#planner/plan/expression';
import type { Column, ListColumn } from '../../columns/column.js';
import { heapBytes } from '../../memory/arena.js';
import { type Chain, chainOf, type Domain } from './domain.js';
import { bitmapBytes, type ElementFrame, type Frame, heapInts, type Source } from './frame.js';
import { LaneCompiler } from './lane-compiler.js';
import { ALL, not } from './lanes.js';
import { heapColumn, reduceBits } from './list-loops.js';

/** Compiles an expression to the loops that give its column for a frame. Both steps may throw `GIVE_UP`. */
export function compileColumn(expression: Expression, domain: Domain): Source<Column> {
  const stored = domain.stored(expression);
  if (stored) return stored;
  if (expression.kind === 'call' && (expression.name === 'transform' || expression.name === 'filter'))
    return compileList(expression, domain);
  const compiler = new LaneCompiler(domain);
  const column = storeColumn(compiler, expression);
  const run = compiler.loop.finish();
  return (frame) => column(frame, frame.get(run));
}

/** Ends a loop by writing an expression's lanes. The function that it returns wraps them once the loop has run. */
function storeColumn(compiler: LaneCompiler, expression: Expression) {
  const { type } = expression;
  const lanes = compiler.lanes(expression);
  const values = compiler.loop.store(type, lanes);
  const validity = lanes.valid !== ALL && compiler.loop.storeBits(lanes.valid);
  compiler.loop.noteNulls(not(lanes.valid));
  return (frame: Frame, sawNull: boolean): Column =>
    heapColumn(
      type,
      frame.length,
      frame.get(values),
      sawNull && validity ? heapBytes(frame.get(validity), (frame.length + 7) >> 3) : null,
    );
}

function compileList(call: Call, domain: Domain): Source<Column> {
  const chain = chainOf(call, domain);
  const filtered = chain.index === undefined;
  const elements = chain.steps.length === 1 && !filtered ? compileColumn(chain.element, chain.domain) : undefined;
  const compute = elements ? (frame: ElementFrame) => ({ child: frame.get(elements), kept: 0 }) : compileSteps(chain);
  return (rows): ListColumn => {
    const list = rows.get(chain.list);
    const frame = rows.get(chain.frame);
    const { child, kept } = compute(frame);
    if (filtered) return { ...list, type: call.type, ...keepElements(frame, list, child, kept) };
    // A transform keeps its input's offsets.
    return { ...list, type: call.type, child, offsets: frame.base === 0 ? list.offsets : shifted(frame, list.offsets) };
  };
}

/** The chain's last element for every lane, and the address of a bitmap of the lanes that its filters keep. */
function compileSteps(chain: Chain) {
  const compiler = new LaneCompiler(chain.domain);
  const kept = compiler.loop.storeBits(compiler.runSteps(chain));
  const column = chain.domain.stored(chain.element) ?? storeColumn(compiler, chain.element);
  const run = compiler.loop.finish();
  return (frame: ElementFrame) => ({ child: column(frame, frame.get(run)), kept: frame.get(kept) });
}

function shifted({ scratch, base }: ElementFrame, offsets: Int32Array): Int32Array {
  const out = heapInts(scratch.take(offsets.byteLength), offsets.length);
  for (let i = 0; i < offsets.length; i++) out[i] = offsets[i] - base;
  return out;
}

function keepElements(
  frame: ElementFrame,
  list: ListColumn,
  elements: Column,
  kept: number,
): Pick<ListColumn, 'offsets' | 'child'> {
  const { scratch, base, length } = frame;
  const counts = heapInts(reduceBits('countInRows', frame, kept), list.length);
  const offsets = heapInts(scratch.take(4 * (list.length + 1)), list.length + 1);
  offsets[0] = 0;
  for (let row = 0; row < list.length; row++) offsets[row + 1] = offsets[row] + counts[row];

  const bits = heapBytes(kept, bitmapBytes(length));
  const lanes = heapInts(scratch.take(4 * (length + 1)), length + 1);
  let count = 0;
  for (let lane = list.offsets[0] - base; lane < length; lane++) {
    lanes[count] = lane;
    count += (bits[lane >> 3] >> (lane & 7)) & 1;
  }
  const child = scratch.builder(elements.type);
  child.appendRows(elements, lanes, count);
  return { offsets, child: child.view() };
}
