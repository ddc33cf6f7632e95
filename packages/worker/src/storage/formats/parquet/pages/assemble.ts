// From the levels and values of a batch's leaves to the columns of its fields.
import { type DataType, entryType } from '#planner/types/data-type';
import type { Column } from '../../../../columns/column.js';
import { heapBytes } from '../../../../memory/arena.js';
import { asWords } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import { corrupt } from '../../../stores/file-errors.js';
import { sparkTypeOf } from '../../arrow/arrow-type.js';
import { nameFinder } from '../../column-names.js';
import type { Leaf, ParquetField } from '../schema.js';
import { BatchValues } from './batch-values.js';
import { ColumnReader } from './column-reader.js';
import { check, pageLoops, room } from './loops.js';
import type { PageSource } from './page-reader.js';

/** Where a field stands: inside how many lists, and how far a level is defined that reaches its slot, or its parent. */
interface Nesting {
  readonly depth: number;
  readonly reached: number;
  readonly defined: number;
}

const TOP_LEVEL: Nesting = { depth: 0, reached: 0, defined: 0 };
const DISAGREE = "field's columns do not agree on its rows";

export interface Assembler {
  /** Those of the field's leaves. Each has the levels of all the fields above it. */
  readonly readers: readonly ColumnReader[];
  /** The field's column, once its readers have read, given that it has `length` slots in the batch. */
  assemble(length: number): Column;
}

/** `type` is the field's own, less any struct fields that are not wanted, and with the others in any order. */
export function createAssembler(
  field: ParquetField,
  type: DataType,
  source: PageSource,
  parent = TOP_LEVEL,
): Assembler {
  const own = { ...parent, defined: parent.defined + Number(field.isOptional) };
  if (field.leaf) return leafAssembler(field, type, source, own);
  if (type.kind === 'array' || type.kind === 'map') return listAssembler(field, type, source, own);
  const find = nameFinder(field.children);
  const wanted = type.kind === 'struct' ? type.fields : [];
  const children = wanted.map((each) => createAssembler(field.children[find(each.name)], each.type, source, own));
  // Only the columns inside a struct record whether it is NULL.
  const [any] = field.children;
  const inside = children.length > 0 ? children : [createAssembler(any, sparkTypeOf(any), source, own)];
  const readers = inside.flatMap((child) => child.readers);
  const mark = slotMarker(readers[0], own, source.scope);
  return {
    readers,
    assemble(length) {
      const isFull = readers[0].repetitions.greatest === own.depth && readers[0].values.count === length;
      const validity = isFull || own.defined === own.reached ? null : mark(length);
      return { layout: 'struct', type, length, validity, children: children.map((child) => child.assemble(length)) };
    },
  };
}

function listAssembler(field: ParquetField, type: DataType, source: PageSource, own: Nesting): Assembler {
  const inside = { depth: own.depth + 1, reached: own.defined + 1, defined: own.defined + 1 };
  const [item] = field.children;
  const element =
    type.kind === 'map'
      ? entryAssembler(item, entryType(type), source, inside)
      : createAssembler(item, type.kind === 'array' ? type.element : type, source, inside);
  const { readers } = element;
  const mark = slotMarker(readers[0], own, source.scope);
  const buffer = source.scope.heapBuffer();
  return {
    readers,
    assemble(length) {
      const validity = mark(length, room(buffer, 4 * (readers[0].levelCount + 1)));
      const offsets = asWords(buffer.bytes(4 * (length + 1)));
      return { layout: 'list', type, length, validity, offsets, child: element.assemble(offsets[length]) };
    },
  };
}

/** A map's keys and values go by position, since writers name them as they please. */
function entryAssembler(field: ParquetField, type: ReturnType<typeof entryType>, source: PageSource, own: Nesting) {
  const pair = field.children.map((child, i) => createAssembler(child, type.fields[i].type, source, own));
  return {
    readers: pair.flatMap((child) => child.readers),
    assemble(length: number): Column {
      const children = pair.map((child) => child.assemble(length));
      if (length > 0 && children[0].validity) throw corrupt('a map has a NULL key');
      return { layout: 'struct', type, length, validity: null, children };
    },
  };
}

function leafAssembler(field: ParquetField, type: DataType, source: PageSource, own: Nesting): Assembler {
  const values = new BatchValues(field, type, own.depth > 0, source);
  const reader = new ColumnReader(source, field.leaf as Leaf, values, own.depth, own.defined);
  const mark = slotMarker(reader, own, source.scope);
  return {
    readers: [reader],
    assemble: (length) => values.finish(length, values.count === length ? null : mark(length)),
  };
}

/** Gives the validity of a field's slots, and for a list writes its offsets. */
function slotMarker(reader: ColumnReader, { depth, reached, defined }: Nesting, scope: TaskScope) {
  const buffer = scope.heapBuffer();
  return (length: number, offsets = 0): Uint8Array | null => {
    const { repetitions, definitions, levelCount } = reader;
    const address = room(buffer, Math.max(levelCount, length) / 8 + 1);
    const validity = heapBytes(address, Math.ceil(length / 8)).fill(255);
    const levels = [repetitions.batch.address, definitions.batch.address, levelCount] as const;
    check(pageLoops().markSlots(...levels, depth, reached, defined, address, offsets) === length, DISAGREE);
    return pageLoops().countAtLeast(address, validity.length, 255) < validity.length ? validity : null;
  };
}
