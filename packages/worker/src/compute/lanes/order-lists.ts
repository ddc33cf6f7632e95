// Sorting and deduplicating short arrays of numbers, or of a dictionary's strings. A batch with a NULL element, a NaN
// or a long array is left to the JavaScript loop.
import type { Call } from '#planner/plan/expression';
import { INT } from '#planner/types/data-type';
import { createBuilder } from '../../columns/builder.js';
import { type BytesColumn, type Column, type FixedColumn, type ListColumn, rowBytesOf } from '../../columns/column.js';
import { compareBytes } from '../../columns/utf8.js';
import { elementType } from '../emit/sequence.js';
import type { ColumnKernel } from './column-kernels.js';
import { type Frame, ownPicker } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { giveUp, shapeOf } from './lanes.js';
import { elementFrame, heapColumn, loops, offsetsIn } from './list-loops.js';

/** The loops keep a bit for each of a row's elements, and their time grows with the square of its length. */
const MAX_LENGTH = 64;
/** A larger dictionary may not repay being sorted. */
const MAX_ENTRIES = 1 << 15;

/** A dictionary's distinct strings in order, and each entry's place among them. */
interface Ranking {
  readonly sorted: Column;
  readonly ranks: Int32Array;
}

const rankings = new WeakMap<Column, Ranking>();

function rank(entries: BytesColumn): Ranking {
  const { offsets, bytes, length } = entries;
  const compare = (a: number, b: number) =>
    compareBytes(bytes, offsets[a], offsets[a + 1], bytes, offsets[b], offsets[b + 1]);
  const ranks = new Int32Array(length);
  const firsts: number[] = [];
  for (const entry of Array.from(ranks.keys()).sort(compare)) {
    if (firsts.length === 0 || compare(firsts[firsts.length - 1], entry) < 0) firsts.push(entry);
    ranks[entry] = firsts.length - 1;
  }
  const sorted = createBuilder(entries.type);
  sorted.appendRows({ ...entries, validity: null }, Int32Array.from(firsts), firsts.length);
  return { sorted: sorted.view(), ranks };
}

/** Numbers that compare as the elements do and, if those are strings, the strings that the numbers stand for. */
function numbersOf({ scratch, length }: Frame, elements: Column): { numbers: FixedColumn; sorted?: Column } {
  if (elements.layout === 'fixed') return { numbers: elements };
  const { kind, entries, codes } = elements.encoding ?? giveUp();
  if (kind !== 'dictionary' || entries.length > MAX_ENTRIES) return giveUp();
  const ranking = rankings.get(entries) ?? rank(entries as BytesColumn);
  rankings.set(entries, ranking);
  const [numbers, { ranks, sorted }] = [scratch().ints(length), ranking];
  for (let i = 0; i < length; i++) numbers[i] = ranks[codes[i]];
  return { numbers: heapColumn(INT, length, numbers.byteOffset, null), sorted };
}

/** `write` gets the arguments that the loops of assembly/lists/order.ts start with, and gives any new offsets. */
function overShortLists(
  compiler: LaneCompiler,
  { args: [array], type }: Call,
  write: (args: number[], rows: Frame) => Int32Array | undefined,
) {
  const element = elementType(type);
  const width = rowBytesOf(element.kind === 'string' ? INT : element);
  if ((width !== 4 && width !== 8) || (element.kind !== 'string' && shapeOf(element) === 'f32x4')) return giveUp();
  const isDouble = element.kind === 'double';
  const [source, picker] = [compiler.list(array), ownPicker()];
  return (rows: Frame): ListColumn => {
    const { length, scratch } = rows;
    const list = rows.get(source);
    const frame = elementFrame(rows, list);
    const [elements] = frame.columns;
    if (elements.validity !== null || loops().longestRow(frame.offsets, length) > MAX_LENGTH) giveUp();
    const { numbers, sorted } = numbersOf(frame, elements);
    if (isDouble && numbers.values.includes(Number.NaN)) giveUp();
    const out = scratch().addressFor(width * frame.length);
    // The lanes before the first row's are not written, and must be codes all the same.
    heapColumn(INT, 8, out, null).values.fill(0);
    const args = [frame.offsets, length, frame.base, scratch().addressOf(numbers.values), width, Number(isDouble), out];
    const offsets = write(args, rows) ?? offsetsIn(frame, list);
    const results = heapColumn(numbers.type, offsets[length], out, null);
    const child = sorted ? rows.get(picker).dictionary(sorted, results.values as Int32Array, null) : results;
    return { layout: 'list', type, length, validity: list.validity, offsets, child };
  };
}

const sort: ColumnKernel = (compiler, call) => {
  const [, order] = call.args;
  const ascending = !order || (order.kind === 'literal' && order.value !== null ? order.value : giveUp());
  return overShortLists(compiler, call, (args) => {
    loops().sortLanes(...args, Number(ascending));
    return undefined;
  });
};

const distinct: ColumnKernel = (compiler, call) =>
  overShortLists(compiler, call, (args, { scratch, length }) => {
    const offsets = scratch().ints(length + 1);
    offsets[0] = 0;
    loops().distinctLanes(...args, offsets.byteOffset);
    return offsets;
  });

export const orderKernels = { array_sort: sort, sort_array: sort, array_distinct: distinct };
