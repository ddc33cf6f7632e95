import { HeapBuffer } from '../../../memory/heap-buffer.js';
import { textModule } from '../../../wasm/text-module.js';
import type { Passage, Tracker } from '../text/splits.js';

/** Counts braces apart by whether an even or an odd number of quotes came before, since either may be the strings. */
export class BraceTracker implements Tracker {
  /** As `BraceCounts` in assembly/text/index-json-values.ts. */
  private counts: Int32Array = new Int32Array(4);

  feed(start: number, end: number): void {
    const { words, surveyBraces } = textModule();
    const buffer = new HeapBuffer();
    buffer.reserve(this.counts.byteLength);
    const first = buffer.address >> 2;
    words.set(this.counts, first);
    surveyBraces(buffer.address, start, end);
    this.counts = words.slice(first, first + this.counts.length);
    buffer.release();
  }

  finish(): Passage {
    const [even, odd, parity] = this.counts;
    return [
      { isQuoted: parity === 1, depth: even },
      { isQuoted: parity === 0, depth: odd },
    ];
  }
}
