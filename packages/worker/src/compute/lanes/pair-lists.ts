// Lists whose elements are chosen from others' by position: `slice`, and the pairs of `zip_with`.
import type { Call, Expression } from '#planner/plan/expression';
import { arrayType, type DataType, field, structType } from '#planner/types/data-type';
import { type Column, type FixedColumn, isValid, type ListColumn } from '../../columns/column.js';
import { sliceColumn } from '../../columns/slice.js';
import { elementType } from '../emit/sequence.js';
import { type Frame, ownCopier, ownPicker, repeated, type Source } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { giveUp } from './lanes.js';
import { validInAll } from './list-loops.js';

/** A constant array is written out for each row of a batch, up to this many elements in all. */
const MAX_REPEATED = 1 << 22;

function sideOf(compiler: LaneCompiler, list: Expression): Source<ListColumn> {
  if (list.kind !== 'literal') return compiler.list(list);
  const size = Array.isArray(list.value) ? list.value.length : giveUp();
  const column = repeated(list.type, list.value) as Source<ListColumn>;
  return (frame) => (size * frame.length > MAX_REPEATED ? giveUp() : column(frame));
}

/** A list of structs of two fields, with NULLs past the end of the shorter array. */
export function pairsOf(compiler: LaneCompiler, ...arrays: [Expression, Expression]) {
  const pair = structType(arrays.map(({ type }, side) => field(String(side), elementType(type))));
  const type = arrayType(pair, false);
  const sources = arrays.map((array) => sideOf(compiler, array));
  const pads = arrays.map((array) => padding(elementType(array.type)));
  const list: Source<ListColumn> = (frame) => {
    const { length, scratch } = frame;
    const sides = sources.map((source) => frame.get(source));
    const [left, right] = sides.map(({ offsets }) => offsets);
    const offsets = scratch().ints(length + 1);
    offsets[0] = 0;
    for (let row = 0; row < length; row++)
      offsets[row + 1] = offsets[row] + Math.max(left[row + 1] - left[row], right[row + 1] - right[row]);
    const children = sides.map((side, i) => pads[i](frame, side, offsets));
    const child: Column = { layout: 'struct', type: pair, length: offsets[length], validity: null, children };
    return { layout: 'list', type, length, validity: validInAll(frame, sides), offsets, child };
  };
  return { type, list };
}

/** Lays a list's elements out by offsets that give no row fewer than it has. */
function padding(type: DataType) {
  const copy = ownCopier(type);
  return (frame: Frame, { offsets: own, child }: ListColumn, offsets: Int32Array): Column => {
    const { length, scratch } = frame;
    if (own[length] - own[0] === offsets[length]) return sliceColumn(child, own[0], own[length]);
    const chosen = scratch().ints(offsets[length]);
    for (let row = 0, lane = 0; row < length; row++)
      for (let at = own[row]; lane < offsets[row + 1]; at++) chosen[lane++] = at < own[row + 1] ? at : -1;
    return copy(frame, child, chosen);
  };
}

export function slice(compiler: LaneCompiler, { args: [array, ...bounds], type }: Call): Source<ListColumn> {
  const source = compiler.list(array);
  const numbers = bounds.map((bound) => compiler.column(bound) as Source<FixedColumn>);
  const picker = ownPicker();
  return (frame) => {
    const { length, scratch } = frame;
    const [list, starts, counts] = [frame.get(source), frame.get(numbers[0]), frame.get(numbers[1])];
    const validity = validInAll(frame, [list, starts, counts]);
    const [own, firsts, sizes] = [list.offsets, starts.values, counts.values];
    const [offsets, chosen] = [scratch().ints(length + 1), scratch().ints(own[length] - own[0])];
    let total = 0;
    for (let row = 0; row < length; row++) {
      offsets[row] = total;
      if (!isValid({ validity }, row)) continue;
      if (firsts[row] === 0 || sizes[row] < 0) giveUp();
      const from = firsts[row] < 0 ? own[row + 1] + firsts[row] : own[row] + firsts[row] - 1;
      const to = from < own[row] ? from : Math.min(from + sizes[row], own[row + 1]);
      for (let at = from; at < to; at++) chosen[total++] = at;
    }
    offsets[length] = total;
    const child = frame.get(picker).pick(list.child, chosen.subarray(0, total));
    return { layout: 'list', type, length, validity, offsets, child };
  };
}
