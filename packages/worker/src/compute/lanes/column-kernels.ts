// Functions whose result is a whole column: lists, structs and strings, which lanes cannot hold.
import { type Call, type Expression, literal } from '#planner/plan/expression';
import { type DataType, INT } from '#planner/types/data-type';
import { columnOf, createBuilder } from '../../columns/builder.js';
import type { Column, FixedColumn, ListColumn } from '../../columns/column.js';
import { elementType } from '../emit/sequence.js';
import { isRearranged, jsonPrinter } from '../kernels/json/to-json.js';
import { builtChainOf, type Chain, inline, STEPS, sidesOf } from './chain.js';
import { type ElementFrame, heapInts, ownPicker, perTask, type Source } from './frame.js';
import { LaneCompiler } from './lane-compiler.js';
import { giveUp, hasShape, speculate } from './lanes.js';
import { lanesIn, offsetsIn, reduceBits } from './list-loops.js';
import { orderKernels } from './order-lists.js';
import { slice } from './pair-lists.js';
import { pickElement } from './pick-elements.js';
import { textKernels } from './text-columns.js';
import { zipLists } from './zip-lists.js';

export type ColumnKernel = (compiler: LaneCompiler, call: Call) => Source<Column>;

/** The list that a chain comes to. Its elements are not copied, even where a filter leaves some out. */
export function buildList(chain: Chain, type: DataType): Source<ListColumn> {
  const { element, steps } = chain;
  const inner = new LaneCompiler(chain.domain);
  const isComputed = !chain.domain.stored(element);
  const isLanes = isComputed && hasShape(element.type);
  inner.runSteps(isComputed && !isLanes ? steps.slice(0, -1) : steps);
  const kept = chain.index ? undefined : inner.loop.storeBits(inner.loop.active);
  const elements = isLanes ? inner.finish(element.type, inner.lanes(element)) : inner.column(element);
  const run = isLanes || (!kept && !inner.loop.mayRaise && steps.length <= 1) ? elements : inner.loop.finish();
  const picker = ownPicker();
  return (rows) => {
    const source = rows.get(chain.list);
    const { offsets, validity, length } = source;
    const frame = rows.get(chain.frame);
    frame.get<unknown>(run);
    const child = frame.get(elements);
    const list = { layout: 'list', type, length, validity } as const;
    if (!kept) return { ...list, child, offsets: offsetsIn(frame, source) };
    const lanes = lanesIn(frame, frame.get(kept), offsets[0] - frame.base);
    return { ...list, child: frame.get(picker).pick(child, lanes), offsets: offsetsOfKept(frame, frame.get(kept)) };
  };
}

function offsetsOfKept(frame: ElementFrame, kept: number): Int32Array {
  const { length } = frame.parent;
  const counts = heapInts(reduceBits('countInRows', frame, kept), length);
  const offsets = frame.scratch().ints(length + 1);
  offsets[0] = 0;
  for (let row = 0; row < length; row++) offsets[row + 1] = offsets[row] + counts[row];
  return offsets;
}

const endOfChain: ColumnKernel = (compiler, call) => buildList(STEPS[call.name](compiler, call), call.type);

const struct: ColumnKernel = (compiler, { args, type }) => {
  const fields = args.map((each) => compiler.column(each));
  return (frame) => {
    const children = fields.map((field) => frame.get(field));
    return { layout: 'struct', type, length: frame.length, validity: null, children };
  };
};

const transformValues: ColumnKernel = (compiler, call) => {
  const chain = builtChainOf(compiler, call.args[0]);
  const [key, value] = sidesOf(chain);
  const args = [key, inline(call.args[1], key, value)];
  const entry: Call = { ...call, name: 'struct', type: elementType(call.type), args };
  return buildList({ ...chain, element: entry, steps: [{ kind: 'transform', body: entry }] }, call.type);
};

/** A CASE whose results are constants is a dictionary of them, and lanes choose the codes. */
const choice: ColumnKernel = (compiler, call) => {
  const { args, type } = call;
  const isResult = (i: number) => i % 2 === 1 || i === args.length - 1;
  const results = args.filter((_, i) => isResult(i)).map((each) => (each.kind === 'literal' ? each.value : giveUp()));
  const entries = columnOf(type, args.length % 2 === 0 ? [...results, null] : results);
  const numbered = args.map((each, i) => (isResult(i) ? literal(i >> 1, INT) : each));
  if (args.length % 2 === 0) numbered.push(literal(results.length, INT));
  const codes = compiler.nativeColumn({ ...call, type: INT, args: numbered }) as Source<FixedColumn>;
  const picker = ownPicker();
  return (frame) => frame.get(picker).dictionary(entries, frame.get(codes).values as Int32Array);
};

const toJson: ColumnKernel = (compiler, call) => {
  const [values, print] = [compiler.column(call.args[0]), jsonPrinter(call)];
  const out = perTask(({ scope }) => createBuilder(call.type, scope));
  return (frame) => {
    const [column, builder] = [frame.get(values), frame.get(out)];
    builder.reset();
    builder.appendRange(
      speculate(() => print(column)),
      0,
      frame.length,
    );
    return builder.view();
  };
};

/** Whether the call is many times as fast for a whole column as for each row, however its arguments are computed. */
export const prefersColumns = (call: Call) => columnKernelOf(call) === toJson || columnKernelOf(call) === zipLists;

export function columnKernelOf(expression: Expression): ColumnKernel | undefined {
  if (expression.kind !== 'call') return undefined;
  const { name, type, args } = expression;
  if (Object.hasOwn(STEPS, name)) return endOfChain;
  if (Object.hasOwn(textKernels, name) && args[0].type.kind === 'string') return textKernels[name];
  if (name === 'to_json') return isRearranged(expression) ? undefined : toJson;
  if (name === 'when') return hasShape(type) ? undefined : choice;
  return {
    ...orderKernels,
    struct,
    slice,
    arrays_zip: zipLists,
    transform_values: transformValues,
    '[]': pickElement,
    element_at: pickElement,
  }[name];
}
