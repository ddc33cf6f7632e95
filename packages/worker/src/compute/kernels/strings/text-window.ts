import { isAscii } from 'node:buffer';
import { asBuffer, decodeUtf8 } from '../../../columns/utf8.js';
import type { Emitter } from '../../emit/emitter.js';
import { type Operand, valueCode } from '../../emit/operand.js';
import { spanCode } from '../span-results.js';

const WINDOW_BYTES = 16 * 1024;

/**
 * The rows of one string column in one batch, as JavaScript strings. A call into the runtime for each row costs more
 * than a regular expression does, so a stretch of the column is decoded at once and ASCII rows are sliced from it.
 */
class TextWindow {
  private text = '';
  private start = 0;
  private isAscii = false;
  /** A dictionary's entries are read in any order. */
  private isScattered = false;

  read(bytes: Uint8Array, start: number, end: number): string {
    if (start < this.start || end > this.start + this.text.length) {
      this.isScattered ||= start < this.start;
      if (this.isScattered || end - start > WINDOW_BYTES / 8) return decodeUtf8(bytes, start, end);
      const window = asBuffer(bytes.subarray(start, start + WINDOW_BYTES));
      this.text = window.toString('latin1');
      this.start = start;
      this.isAscii = isAscii(window);
    }
    if (!this.isAscii) for (let at = start; at < end; at++) if (bytes[at] > 0x7f) return decodeUtf8(bytes, start, end);
    return this.text.substring(start - this.start, end - this.start);
  }
}

/** As `valueCode`, for a kernel that does not keep the string: it may hold its whole window in memory. */
export const passingValueCode = (g: Emitter, operand: Operand) =>
  operand.form === 'slot' && operand.type.kind === 'string'
    ? g.define(`${g.hoist(`new ${g.constant(TextWindow)}()`)}.read(${spanCode(g, operand)})`)
    : valueCode(g, operand);
