import type { Call } from '#planner/plan/expression';
import type { Column, ListColumn } from '../../columns/column.js';
import { elementType } from '../emit/sequence.js';
import { ownCopier, type Source } from './frame.js';
import type { LaneCompiler } from './lane-compiler.js';
import { giveUp } from './lanes.js';

/** `arrays_zip`. Each list's elements are copied to their places among the longest's, and the rest are NULL. */
export function zipLists(compiler: LaneCompiler, { args, type }: Call): Source<Column> {
  if (args.length === 0 || args.some((each) => each.type.kind !== 'array')) giveUp();
  const sources = args.map((each) => compiler.column(each) as Source<ListColumn>);
  const copiers = args.map((each) => ownCopier(elementType(each.type)));
  return (frame) => {
    const { length, scratch } = frame;
    const lists = sources.map((source) => frame.get(source));
    const validity = validInAll(lists, length);
    const offsets = scratch()
      .ints(length + 1)
      .fill(0);
    for (const { offsets: own } of lists)
      for (let row = 0; row < length; row++) offsets[row + 1] = Math.max(offsets[row + 1], own[row + 1] - own[row]);
    for (let row = 0; row < length; row++) {
      const isValid = !validity || (validity[row >> 3] >> (row & 7)) & 1;
      offsets[row + 1] = offsets[row] + (isValid ? offsets[row + 1] : 0);
    }
    const rows = scratch().ints(offsets[length]);
    const children = lists.map(({ offsets: own, child }, i) => {
      for (let row = 0; row < length; row++)
        for (let at = offsets[row], from = own[row]; at < offsets[row + 1]; at++, from++)
          rows[at] = from < own[row + 1] ? from : -1;
      return copiers[i](frame, child, rows);
    });
    const child: Column = { layout: 'struct', type: elementType(type), length: rows.length, validity: null, children };
    return { layout: 'list', type, length, validity, offsets, child };
  };
}

function validInAll(columns: readonly Column[], length: number): Uint8Array | null {
  const masks = columns.map(({ validity }) => validity).filter((mask) => mask !== null);
  if (masks.length === 0) return null;
  return new Uint8Array((length + 7) >> 3).map((_, i) => masks.reduce((bits, mask) => bits & mask[i], 0xff));
}
