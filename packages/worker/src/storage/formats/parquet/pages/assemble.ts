// From the levels and values of a batch's columns to Arrow's arrays.

import { heapBytes } from '../../../../memory/arena.js';
import { asWords } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import type { ArrowNode } from '../../arrow/memory-body.js';
import { PHYSICAL } from '../footer.js';
import type { Leaf, ParquetField } from '../schema.js';
import { ColumnReader } from './column-reader.js';
import { pageLoops } from './loops.js';
import { declineUnless, PageBuffer } from './page-buffer.js';
import type { PageSource } from './page-reader.js';

/** Where a field stands: inside how many lists, and how far a level is defined that reaches its slot, or its parent. */
interface Nesting {
  readonly depth: number;
  readonly reached: number;
  readonly defined: number;
}

export const TOP_LEVEL: Nesting = { depth: 0, reached: 0, defined: 0 };

export interface Assembler {
  /** The readers of the field's leaves. Each has the levels of all the fields above it. */
  readonly columns: readonly ColumnReader[];
  /** Adds the nodes of the field and of those inside it, given that it has `length` slots in the batch. */
  assemble(length: number, nodes: ArrowNode[]): void;
}

export function createAssembler(field: ParquetField, parent: Nesting, source: PageSource): Assembler {
  const own = { ...parent, defined: parent.defined + Number(field.isOptional) };
  if (field.leaf) return leafAssembler(field, field.leaf, own, source);
  const isList = field.type.kind !== 'struct';
  const inside = isList ? { depth: own.depth + 1, reached: own.defined + 1, defined: own.defined + 1 } : own;
  const children = field.children.map((child) => createAssembler(child, inside, source));
  const columns = children.flatMap((child) => child.columns);
  const mark = slotMarker(columns[0], own, source.scope);
  const offsetBuffer = new PageBuffer(source.scope);
  return {
    columns,
    assemble(length, nodes) {
      const address = isList ? offsetBuffer.reserve(4 * (columns[0].levelCount + 1)) : 0;
      const validity = mark(length, address);
      const offsets = isList ? [heapBytes(address, 4 * (length + 1))] : [];
      nodes.push({ length, hasNulls: hasClearBit(validity), buffers: [validity, ...offsets] });
      for (const child of children) child.assemble(isList ? asWords(offsets[0])[length] : length, nodes);
    },
  };
}

/** Gives the validity of a field's slots, whose bits past the last are set. */
function slotMarker(column: ColumnReader, { depth, reached, defined }: Nesting, scope: TaskScope) {
  const buffer = new PageBuffer(scope);
  return (length: number, offsets = 0): Uint8Array => {
    const { repetitions, definitions, levelCount } = column;
    const address = buffer.reserve(Math.max(levelCount, length) / 8 + 1);
    const validity = heapBytes(address, Math.ceil(length / 8)).fill(255);
    if (definitions.greatest === 0) return validity;
    const levels = [repetitions.batch.address, definitions.batch.address, levelCount] as const;
    declineUnless(pageLoops().markSlots(...levels, depth, reached, defined, address, offsets) === length);
    return validity;
  };
}

function hasClearBit(bitmap: Uint8Array): boolean {
  return pageLoops().countAtLeast(bitmap.byteOffset, bitmap.length, 255) < bitmap.length;
}

function leafAssembler(field: ParquetField, leaf: Leaf, nesting: Nesting, source: PageSource): Assembler {
  const column = new ColumnReader(source, leaf, nesting.depth, nesting.defined);
  const mark = slotMarker(column, nesting, source.scope);
  const toArrow = arrowBuffers(field, leaf, column, new PageBuffer(source.scope));
  return {
    columns: [column],
    assemble(length, nodes) {
      const { width, valueCount } = column;
      const validity = mark(length);
      const before = column.isText ? width : 0;
      const values = column.values.reserve(before + length * width, before + valueCount * width);
      pageLoops().spread(values + before, width, valueCount, validity.byteOffset, length);
      nodes.push({ length, hasNulls: valueCount < length, buffers: [validity, ...toArrow(values, length)] });
    },
  };
}

/** Gives a leaf's buffers, in the layout that the library gives them too. */
function arrowBuffers({ type }: ParquetField, leaf: Leaf, column: ColumnReader, spare: PageBuffer) {
  const converted =
    (convert: 'packFlags' | 'narrowIntegers' | 'widenDecimals', width: number, bytesEach: number) =>
    (values: number, length: number) => {
      const size = Math.ceil(length * bytesEach);
      pageLoops()[convert](values, width, length, spare.reserve(size));
      return [heapBytes(spare.address, size)];
    };
  if (type.kind === 'bool') return converted('packFlags', 1, 1 / 8);
  if (type.kind === 'int' && type.bytes < 4) return converted('narrowIntegers', type.bytes, type.bytes);
  if (type.kind === 'decimal' && type.bytes >= 16) {
    declineUnless(leaf.physical === PHYSICAL.fixedBytes && leaf.width <= 16);
    return converted('widenDecimals', leaf.width, 16);
  }
  return (values: number, length: number) =>
    column.isText
      ? [heapBytes(values, 4 * (length + 1)), heapBytes(column.text.address, column.textSize)]
      : [heapBytes(values, length * column.width)];
}
