// Encodings whose rows point at values elsewhere. A dictionary stays one, and the others are expanded.

import type { DataType } from '#planner/types/data-type';
import { type Builder, createBuilder } from '../../../columns/builder.js';
import type { Column } from '../../../columns/column.js';
import { Picker } from '../../../columns/picker.js';
import { asWords } from '../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../memory/task-scope.js';
import { corrupt } from '../../stores/file-errors.js';
import type { ArrowField, IntegerType } from './arrow-type.js';
import type { Body } from './body.js';
import {
  type Decoder,
  type EntryReader,
  isSet,
  MAX_WINDOW_ELEMENTS,
  rangeReader,
  validityReader,
  WindowTooLarge,
} from './decoder.js';
import { wideOffset } from './offsets.js';

/** Reads integers of one buffer as numbers. */
function integerReader(scope: TaskScope, node: number, buffer: number, { bytes, signed }: Omit<IntegerType, 'kind'>) {
  const read = rangeReader(scope, node, buffer);
  return (body: Body, start: number, end: number): ArrayLike<number> => {
    const stored = read(body, start * bytes, end * bytes);
    const place = [stored.buffer, stored.byteOffset, end - start] as const;
    if (bytes === 1) return signed ? new Int8Array(...place) : stored;
    if (bytes === 2) return signed ? new Int16Array(...place) : new Uint16Array(...place);
    if (bytes === 4) return new Int32Array(...place);
    const words = asWords(stored);
    const numbers = new Float64Array(...place);
    for (let i = 0; i < numbers.length; i++) numbers[i] = wideOffset(words, i);
    return numbers;
  };
}

function gather(builder: Builder, values: Column, rows: Int32Array): Column {
  builder.reset();
  builder.appendRows(values, rows, rows.length);
  return builder.view();
}

export function decodeDictionary(index: IntegerType, node: number, dictionary: EntryReader, scope: TaskScope): Decoder {
  const readValidity = validityReader(scope, node);
  const readIndices = integerReader(scope, node, 1, index);
  const scratch = scope.heapBuffer();
  const picker = new Picker(scope);
  return (body, start, end) => {
    const indices = readIndices(body, start, end);
    const validity = readValidity(body, start, end);
    const { entries, count } = dictionary(body, validity !== null);
    const codes = scratch.array(Int32Array, end - start);
    for (let row = 0; row < codes.length; row++) {
      if (!isSet(validity, row)) codes[row] = count;
      else if (indices[row] >= 0 && indices[row] < count) codes[row] = indices[row];
      else throw corrupt('an Arrow dictionary lacks a value that a row refers to');
    }
    return picker.dictionary(entries, codes);
  };
}

export function decodeRuns(
  ends: ArrowField,
  endsNode: number,
  values: Decoder,
  type: DataType,
  scope: TaskScope,
): Decoder {
  const readEnds = integerReader(scope, endsNode, 1, ends.type as IntegerType);
  const scratch = scope.heapBuffer();
  const builder = createBuilder(type);
  return (body, start, end) => {
    const runCount = body.rowCount(endsNode);
    let first = 0;
    for (let beyond = runCount; first < beyond; ) {
      const middle = Math.floor((first + beyond) / 2);
      if (readEnds(body, middle, middle + 1)[0] > start) beyond = middle;
      else first = middle + 1;
    }
    const skipped = first % 8;
    const runEnds = readEnds(body, first, Math.max(first, Math.min(runCount, first + end - start)));
    const rows = scratch.array(Int32Array, end - start);
    let run = 0;
    for (let row = start; row < end; run++) {
      if (!(runEnds[run] > row)) throw corrupt('the runs of an Arrow column are out of order');
      rows.fill(skipped + run, row - start, runEnds[run] - start);
      row = runEnds[run];
    }
    return gather(builder, values(body, first - skipped, first + run), rows);
  };
}

/** Lists whose rows each have an offset and a size, and so may overlap or come in any order. */
export function decodeListViews(
  bytes: number,
  node: number,
  type: DataType,
  element: Decoder,
  scope: TaskScope,
): Decoder {
  const readValidity = validityReader(scope, node);
  const readStarts = integerReader(scope, node, 1, { bytes, signed: true });
  const readSizes = integerReader(scope, node, 2, { bytes, signed: true });
  const [offsetScratch, rowScratch] = [scope.heapBuffer(), scope.heapBuffer()];
  let builder: Builder | undefined;
  return (body, start, end) => {
    const length = end - start;
    const starts = readStarts(body, start, end);
    const sizes = readSizes(body, start, end);
    const validity = readValidity(body, start, end);
    const offsets = offsetScratch.array(Int32Array, length + 1).fill(0);
    let [least, greatest, total] = [Number.POSITIVE_INFINITY, 0, 0];
    for (let row = 0; row < length; row++) {
      if (isSet(validity, row) && sizes[row] !== 0) {
        if (starts[row] < 0 || sizes[row] < 0) throw corrupt('an Arrow list view has a negative offset or size');
        least = Math.min(least, starts[row]);
        greatest = Math.max(greatest, starts[row] + sizes[row]);
        total += sizes[row];
      }
      offsets[row + 1] = total;
    }
    if (total > MAX_WINDOW_ELEMENTS) throw new WindowTooLarge();
    const base = total === 0 ? 0 : least - (least % 8);
    const elements = element(body, base, greatest);
    const rows = rowScratch.array(Int32Array, total);
    for (let row = 0; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) rows[at] = starts[row] - base + at - offsets[row];
    }
    builder ??= createBuilder(elements.type);
    return { layout: 'list', type, length, validity, offsets, child: gather(builder, elements, rows) };
  };
}
