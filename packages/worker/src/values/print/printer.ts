import type { DataType } from '#planner/types/data-type';
import type { Column } from '../../columns/column.js';
import { HeapBuffer } from '../../memory/heap-buffer.js';
import { bindColumn, NodeTemplate } from './bind-column.js';
import { printLoops } from './loops.js';
import { printPlan, type Spelling } from './print-plan.js';

const FIRST_BYTES = 2 ** 16;
/** What the loops may write past their limit before they notice. */
const SPARE_BYTES = 1024;
/** A buffer that one huge row has grown is not kept. */
const MAX_KEPT_BYTES = 16 * 2 ** 20;

const [copies, ends, text] = [new HeapBuffer(), new HeapBuffer(), new HeapBuffer()];

/** Prints whole columns of one type, from their bytes to text. A result is borrowed until its thread prints again. */
export class Printer {
  private readonly template: NodeTemplate;
  private readonly style: number;

  constructor(type: DataType, spelling: Spelling) {
    this.template = new NodeTemplate(printPlan(type, spelling));
    this.style = (spelling.functionKeys ? 1 : 0) | (spelling.omitsNulls ? 2 : 0);
  }

  /** Each row as JSON, and then the bytes of `lineEnd`, low one first. A NULL row has only those. */
  json(column: Column, lineEnd = 0) {
    return this.print('printJsonRows', column, lineEnd);
  }

  /** Each row of a struct as a line of cells. `dialect` is the address of what assembly/print/csv.ts describes. */
  csv(column: Column, dialect: number) {
    return this.print('printCsvRows', column, dialect);
  }

  private print(loop: 'printJsonRows' | 'printCsvRows', column: Column, format: number) {
    const { length } = column;
    for (const buffer of [copies, text]) if (buffer.capacity > MAX_KEPT_BYTES) buffer.release();
    const node = bindColumn(this.template, column, copies);
    const offsets = ends.ints(length + 1);
    offsets[0] = 0;
    for (let row = 0, size = FIRST_BYTES; row < length; size = 2 * text.capacity) {
      text.reserve(size, offsets[row]);
      const room = text.capacity - SPARE_BYTES;
      row = printLoops()[loop](node, row, length, offsets.byteOffset, text.address, room, this.style, format);
    }
    return { offsets, bytes: text.bytes(offsets[length]) };
  }
}
