// Every encoding but the dictionary's is turned into the plain one, a page at a time. A boolean then takes a byte.
import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import { checkExpandedSize } from '../../../codecs/codecs.js';
import type { Span } from '../../../codecs/expander.js';
import { PHYSICAL } from '../footer.js';
import { ENCODING } from '../page-header.js';
import type { Leaf } from '../schema.js';
import { check, pageLoops, room } from './loops.js';

/** A string is handled as its address. */
const WIDTHS: Readonly<Record<number, number>> = {
  [PHYSICAL.boolean]: 1,
  [PHYSICAL.int32]: 4,
  [PHYSICAL.int64]: 8,
  [PHYSICAL.int96]: 12,
  [PHYSICAL.float]: 4,
  [PHYSICAL.double]: 8,
  [PHYSICAL.bytes]: 4,
};

export const valueWidth = (leaf: Leaf) => WIDTHS[leaf.physical] ?? leaf.width;

export const DAMAGED_VALUES = 'page has damaged values, or too few';
const UNSUITED = 'page has an encoding that is unknown, or not for its type';

export interface EncodedValues {
  readonly encoding: number | undefined;
  readonly span: Span;
  readonly count: number;
}

/** Where the plain values are: in their place, or in `out`. Strings have yet to be checked. */
export function toPlain(leaf: Leaf, values: EncodedValues, out: HeapBuffer, spare: HeapBuffer): Span {
  const { encoding, span, count } = values;
  const [start, end] = span;
  const { physical } = leaf;
  const width = valueWidth(leaf);
  const fill = (decode: (address: number) => unknown): Span => {
    checkExpandedSize(count * width);
    check(decode(room(out, count * width)) !== 0, DAMAGED_VALUES);
    return [out.address, out.address + count * width];
  };
  switch (encoding) {
    case ENCODING.plain:
      check(physical === PHYSICAL.boolean ? count <= 8 * (end - start) : count * width <= end - start, DAMAGED_VALUES);
      return physical === PHYSICAL.boolean ? fill((to) => pageLoops().unpackFlags(start, count, to)) : span;
    case ENCODING.runs:
      check(physical === PHYSICAL.boolean, UNSUITED);
      // The runs come after their size.
      return fill((to) => pageLoops().expandLevels(start + 4, end, 1, count, to));
    case ENCODING.deltas:
      check(physical === PHYSICAL.int32 || physical === PHYSICAL.int64, UNSUITED);
      return fill((to) => pageLoops().expandDeltas(start, end, width, count, to));
    case ENCODING.splitStreams:
      check(physical !== PHYSICAL.boolean && physical !== PHYSICAL.bytes, UNSUITED);
      check(count * width === end - start, DAMAGED_VALUES);
      return fill((to) => pageLoops().joinStreams(start, width, count, to));
    default:
      check(encoding === ENCODING.deltaLengths || encoding === ENCODING.deltaStrings, UNSUITED);
      check(physical === PHYSICAL.bytes || physical === PHYSICAL.fixedBytes, UNSUITED);
      return joinStrings(physical === PHYSICAL.bytes ? 0 : width, values, out, spare);
  }
}

/** The lengths of all prefixes, if the encoding has those, then of all suffixes, then the suffixes' bytes. */
function joinStrings(
  width: number,
  { encoding, span, count }: EncodedValues,
  out: HeapBuffer,
  spare: HeapBuffer,
): Span {
  const loops = pageLoops();
  const [start, end] = span;
  checkExpandedSize(4 * count);
  const lengths = room(spare, 8 * count + 4);
  const [prefixes, suffixes] = [encoding === ENCODING.deltaStrings ? lengths : 0, lengths + 4 * count];
  const middle = prefixes ? loops.expandDeltas(start, end, 4, count, prefixes) : start;
  const bytes = middle && loops.expandDeltas(middle, end, 4, count, suffixes);
  const textSize = bytes ? loops.measureJoined(prefixes, suffixes, count, end - bytes, width) : -1;
  check(textSize >= 0, DAMAGED_VALUES);
  const size = textSize + (width === 0 ? 4 * count : 0);
  checkExpandedSize(size);
  loops.joinStrings(prefixes, suffixes, count, bytes, width, room(out, size));
  return [out.address, out.address + size];
}
