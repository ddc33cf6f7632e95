// Sorting and deduplicating short arrays of numbers without NULLs. Any other batch is left to the JavaScript loop.
import type { Call } from '#planner/plan/expression';
import { type FixedColumn, type ListColumn, rowBytesOf } from '../../columns/column.js';
import { elementType } from '../emit/sequence.js';
import type { ColumnKernel } from './column-kernels.js';
import type { Frame } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { giveUp, shapeOf } from './lanes.js';
import { elementFrame, heapColumn, loops, offsetsIn } from './list-loops.js';

/** The loops keep a bit for each of a row's elements, and their time grows with the square of its length. */
const MAX_LENGTH = 64;

/** `write` gets the arguments that the loops of assembly/lists/order.ts start with, and gives any new offsets. */
function overShortLists(
  compiler: LaneCompiler,
  { args: [array], type }: Call,
  write: (args: number[], rows: Frame, elements: FixedColumn) => Int32Array | undefined,
) {
  const element = elementType(type);
  const width = rowBytesOf(element);
  if ((width !== 4 && width !== 8) || shapeOf(element) === 'f32x4') return giveUp();
  const source = compiler.list(array);
  return (rows: Frame): ListColumn => {
    const { length, scratch } = rows;
    const list = rows.get(source);
    const frame = elementFrame(rows, list);
    const elements = frame.columns[0] as FixedColumn;
    if (elements.validity !== null || loops().longestRow(frame.offsets, length) > MAX_LENGTH) giveUp();
    const out = scratch.take(width * frame.length);
    const args = [frame.offsets, length, frame.base, scratch.addressOf(elements.values), width, out];
    const offsets = write(args, rows, elements) ?? offsetsIn(frame, list);
    const child = heapColumn(element, offsets[length], out, null);
    return { layout: 'list', type, length, validity: list.validity, offsets, child };
  };
}

const sort: ColumnKernel = (compiler, call) => {
  const [, order] = call.args;
  const ascending = !order || (order.kind === 'literal' && order.value !== null ? order.value : giveUp());
  const isDouble = elementType(call.type).kind === 'double';
  return overShortLists(compiler, call, (args, _, { values }) => {
    if (isDouble && values.includes(Number.NaN)) giveUp();
    loops().sortLanes(...args, Number(isDouble), Number(ascending));
    return undefined;
  });
};

const distinct: ColumnKernel = (compiler, call) =>
  elementType(call.type).kind === 'double'
    ? giveUp()
    : overShortLists(compiler, call, (args, { scratch, length }) => {
        const offsets = scratch.ints(length + 1);
        offsets[0] = 0;
        loops().distinctLanes(...args, offsets.byteOffset);
        return offsets;
      });

export const orderKernels = { array_sort: sort, sort_array: sort, array_distinct: distinct };
