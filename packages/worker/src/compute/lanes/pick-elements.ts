// One element of each row's array, or one value of its map.
import { getField } from '#planner/plan/expression';
import { BOOLEAN, type DataType } from '#planner/types/data-type';
import { createBuilder } from '../../columns/builder.js';
import { type Column, type FixedColumn, isValid, type ListColumn } from '../../columns/column.js';
import { heapBytes } from '../../memory/arena.js';
import { builtChainOf } from './chain.js';
import type { ColumnKernel } from './column-kernels.js';
import { bitmapBytes, type Frame, heapInts, ownCopier, ownPicker, type Source } from './frame.js';
import { LaneCompiler } from './lane-compiler.js';
import { whereIs } from './lane-logic.js';
import { giveUp, hasShape } from './lanes.js';
import { reduceBits, validInAll } from './list-loops.js';

/** `[]`, whose index counts from 0, and `element_at`, whose position counts from 1 or back from -1. */
export const pickElement: ColumnKernel = (compiler, call) => {
  const { name, args, mode, type } = call;
  if (args[0].type.kind === 'map') return lookUp(compiler, call);
  const [source, keys] = [compiler.list(args[0]), compiler.column(args[1]) as Source<FixedColumn>];
  const [active, pick] = [compiler.loop.activeLanes(), pickOrNull(type)];
  const isPosition = name === 'element_at';
  return (frame) => {
    const { length, scratch } = frame;
    const [list, indexes] = [frame.get(source), frame.get(keys)];
    const needed = { validity: active ? heapBytes(frame.get(active), bitmapBytes(length)) : null };
    const wanted = { validity: validInAll(frame, [list, indexes, needed]) };
    // Flattening a list would go through all its elements.
    const { offsets, child } = (list.encoding?.entries ?? list) as ListColumn;
    const [codes, { values }, found] = [list.encoding?.codes, indexes, scratch().ints(length).fill(-1)];
    for (let row = 0; row < length; row++) {
      if (!isValid(wanted, row)) continue;
      const index = values[row];
      const own = codes ? codes[row] : row;
      const at = !isPosition ? offsets[own] + index : index < 0 ? offsets[own + 1] + index : offsets[own] + index - 1;
      if (at >= offsets[own] && at < offsets[own + 1]) found[row] = at;
      else if (mode === 'ansi' || (isPosition && index === 0)) giveUp();
    }
    return pick(frame, child, found);
  };
};

/** Compares all the keys of a batch at once, and takes each row's first match. */
const lookUp: ColumnKernel = (compiler, call) => {
  const [map, key] = call.args;
  if (key.kind !== 'literal' && !hasShape(key.type)) return giveUp();
  const chain = builtChainOf(compiler, map);
  const inner = new LaneCompiler(chain.domain);
  const sought = key.kind === 'literal' ? key : compiler.domain.define(key.type, compiler.column(key));
  const isSought = inner.lanes({ ...call, name: '=', type: BOOLEAN, args: [getField(chain.element, 0), sought] });
  const matches = inner.loop.storeBits(whereIs(true, isSought));
  const run = inner.loop.finish();
  const values = inner.column(getField(chain.element, 1));
  const pick = pickOrNull(call.type);
  return (rows) => {
    const [list, entries] = [rows.get(chain.list), rows.get(chain.frame)];
    entries.get(run);
    const found = heapInts(reduceBits('firstInRows', entries, entries.get(matches)), rows.length);
    if (list.validity) for (let row = 0; row < rows.length; row++) if (!isValid(list, row)) found[row] = -1;
    return pick(rows, entries.get(values), found);
  };
};

/** Dictionaries' entries, with a NULL after the last. */
const extended = new WeakMap<Column, Column>();

/** Chooses rows of a column, where -1 gives NULL. A dictionary stays one, and `rows` then become its codes. */
function pickOrNull(type: DataType) {
  const [picker, copy] = [ownPicker(), ownCopier(type)];
  return (frame: Frame, column: Column, rows: Int32Array): Column => {
    const { encoding } = column;
    if (encoding?.kind !== 'dictionary') return copy(frame, column, rows);
    const { entries, codes } = encoding;
    if (!extended.has(entries)) {
      const builder = createBuilder(type);
      builder.appendRange(entries, 0, entries.length);
      builder.appendNull();
      extended.set(entries, builder.view());
    }
    for (let i = 0; i < rows.length; i++) rows[i] = rows[i] < 0 ? entries.length : codes[rows[i]];
    return frame.get(picker).dictionary(extended.get(entries) as Column, rows);
  };
}
