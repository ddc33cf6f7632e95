import type { Long } from '#planner/types/value';
import { copyBytes, writeUtf8 } from '../../../../columns/utf8.js';

const ZERO = 0x30;
const MINUS = 0x2d;
const BILLION = 1e9;

/** UTF-8 being written, in a buffer that `length = 0` reuses. */
export class TextOutput {
  bytes = new Uint8Array(1024);
  length = 0;

  reserve(extra: number): Uint8Array {
    if (this.length + extra > this.bytes.length) {
      const grown = new Uint8Array(Math.max(this.length + extra, 2 * this.bytes.length));
      grown.set(this.view());
      this.bytes = grown;
    }
    return this.bytes;
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  byte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  span(source: Uint8Array, start = 0, end = source.length): void {
    copyBytes(source, start, end, this.reserve(end - start), this.length);
    this.length += end - start;
  }

  text(text: string): void {
    this.length = writeUtf8(text, this.reserve(3 * text.length), this.length);
  }

  integer(value: Long): void {
    if (typeof value === 'bigint') {
      this.text(String(value));
      return;
    }
    if (value < 0) this.byte(MINUS);
    const size = Math.abs(value);
    const low = size < BILLION ? size : size % BILLION;
    if (size >= BILLION) this.digits((size - low) / BILLION, 1);
    this.digits(low, size >= BILLION ? 9 : 1);
  }

  /** A number below a billion, with zeros before it up to `least` digits. */
  digits(value: number, least: number): void {
    let count = 1;
    for (let power = 10; power <= value; power *= 10) count++;
    if (count < least) count = least;
    const bytes = this.reserve(count);
    const start = this.length;
    this.length += count;
    for (let at = start + count - 1, rest = value | 0; at >= start; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
  }
}
