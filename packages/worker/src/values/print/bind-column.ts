// Describes a column to the loops of assembly/print, copying into the arena whatever is not there.
import { secondsOf, type Zone } from '#planner/literals/time/zone';
import { type Column, type FixedColumn, type FixedValues, isValid, widthOf } from '../../columns/column.js';
import { readInt64 } from '../../columns/words.js';
import { inHeap } from '../../memory/arena.js';
import { asBytes, HeapBuffer } from '../../memory/heap-buffer.js';
import type { PrintPlan } from './print-plan.js';

/** The words of a `Node`. */
const [KIND, SCALE, LABEL, LABEL_SIZE, NEXT, CODES, VALIDITY, VALUES, DATA, NODE_WORDS] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];
/** An encoded column is flattened if it has more entries than this for each row, since they might all be copied. */
const MAX_ENTRIES_PER_ROW = 4;

const partsOf = (plan: PrintPlan): PrintPlan[] => [plan, ...(plan.children ?? []).flatMap(partsOf)];

/** A plan, with the labels of its nodes end to end. */
export class NodeTemplate {
  readonly labels: Uint8Array;
  readonly labelSizes: readonly number[];

  constructor(readonly plan: PrintPlan) {
    const labels = partsOf(plan).map(({ label = '' }) => label);
    this.labels = Buffer.from(labels.join(''));
    this.labelSizes = labels.map((label) => Buffer.byteLength(label));
  }
}

const nodeSpace = new HeapBuffer();

/** The address of the column's node, which holds until the next call. What is not in the arena is copied to `copies`. */
export function bindColumn(template: NodeTemplate, root: Column, copies: HeapBuffer): number {
  const nodes = nodeSpace.ints(NODE_WORDS * template.labelSizes.length).fill(0);
  const outside: { readonly word: number; readonly bytes: Uint8Array; readonly skipped: number }[] = [];
  /** Points a word at where element 0 would be, given the elements from `first` on. */
  const point = (word: number, elements: FixedValues, first: number) => {
    const skipped = first * elements.BYTES_PER_ELEMENT;
    if (inHeap(elements)) nodes[word] = elements.byteOffset - skipped;
    else outside.push({ word, bytes: asBytes(elements), skipped });
  };
  const pointAtRange = (word: number, array: FixedValues, start: number, end: number) =>
    inHeap(array) ? point(word, array, 0) : point(word, array.subarray(start, end), start);
  let next = 0;

  const bind = (plan: PrintPlan, given: Column, firstRow: number, endRow: number): number => {
    let [column, start, end] = [given, firstRow, endRow];
    const at = next;
    next += NODE_WORDS;
    nodes[at + KIND] = plan.kind;
    nodes[at + SCALE] = plan.scale ?? 0;
    const { encoding } = column;
    if (plan.print) {
      point(
        at + CODES,
        new Int32Array(end - start).map((_, index) => index),
        start,
      );
      [column, start, end] = [plan.print(column, start, end), 0, end - start];
    } else if (encoding && encoding.entries.length <= MAX_ENTRIES_PER_ROW * (end - start)) {
      pointAtRange(at + CODES, encoding.codes, start, end);
      [column, start, end] = [encoding.entries, 0, encoding.entries.length];
    }
    if (column.validity) pointAtRange(at + VALIDITY, column.validity, start >> 3, (end + 7) >> 3);
    const children = plan.children ?? [];
    if (column.layout === 'fixed') {
      const width = widthOf(column.type);
      pointAtRange(at + VALUES, column.values, start * width, end * width);
      if (plan.zone) point(at + DATA, zoneOffsets(column, start, end, plan.zone), start);
    } else if (column.layout === 'struct') {
      let link = at + DATA;
      for (const [index, child] of column.children.entries()) {
        const childsLink = next + NEXT;
        nodes[link] = bind(children[index], child, start, end);
        link = childsLink;
      }
    } else {
      const [from, to] = [column.offsets[start], column.offsets[end]];
      pointAtRange(at + VALUES, column.offsets, start, end + 1);
      if (column.layout === 'bytes') pointAtRange(at + DATA, column.bytes, from, to);
      else nodes[at + DATA] = bind(children[0], column.child, from, to);
    }
    return nodes.byteOffset + 4 * at;
  };
  const address = bind(template.plan, root, 0, root.length);

  const space = copies.reserve(outside.reduce((size, { bytes }) => size + bytes.length, template.labels.length));
  space.set(template.labels);
  let place = 0;
  for (const [index, size] of template.labelSizes.entries()) {
    nodes[NODE_WORDS * index + LABEL] = space.byteOffset + place;
    nodes[NODE_WORDS * index + LABEL_SIZE] = size;
    place += size;
  }
  for (const { word, bytes, skipped } of outside) {
    space.set(bytes, place);
    nodes[word] = space.byteOffset + place - skipped;
    place += bytes.length;
  }
  return address;
}

function zoneOffsets(column: FixedColumn, start: number, end: number, zone: Zone): Int32Array {
  const offsets = new Int32Array(end - start);
  if (zone.isFixed) return offsets.fill(zone.offsetAt(0));
  for (let row = start; row < end; row++)
    if (isValid(column, row)) offsets[row - start] = zone.offsetAt(secondsOf(readInt64(column.values, row)));
  return offsets;
}
