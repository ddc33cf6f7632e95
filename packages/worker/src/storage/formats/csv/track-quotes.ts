import { textModule } from '../../../wasm/text-module.js';
import type { CsvDialect } from '../text/layout.js';
import type { Passage, Tracker } from '../text/splits.js';

/** The states of `indexRecord` in assembly/text/index-delimited.ts, between any two bytes. */
// biome-ignore format: a list of names
enum State { RecordStart, CellStart, Unquoted, Comment, Closed, Quoted, Escaped }

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;

/** Runs the grammar from both of the states that a line can start in. */
export class QuoteTracker implements Tracker {
  private outside = State.RecordStart;
  private inside = State.Quoted;
  private readonly separator: number;
  private readonly quote: number;
  private readonly escape: number;
  private readonly comment: number;

  constructor(private readonly dialect: CsvDialect) {
    const { separator, quote, escape: escaper, comment } = dialect;
    [this.separator, this.quote, this.escape, this.comment] = [separator, quote, escaper, comment].map(
      (each) => each.codePointAt(0) ?? -1,
    );
  }

  feed(start: number, end: number): void {
    const bytes = textModule().bytes.subarray(start, end);
    for (let at = 0; at < bytes.length; ) {
      const found = bytes.indexOf(this.quote, at);
      const last = found < 0 ? bytes.length - 1 : found;
      // Up to the next quote, only the first byte and the last line can change a state.
      const lineEnd = last - at > 64 ? at + bytes.subarray(at, last).lastIndexOf(LF) : -1;
      if (lineEnd > at) {
        this.take(bytes[at]);
        at = lineEnd;
      }
      while (at <= last) this.take(bytes[at++]);
    }
  }

  finish(): Passage {
    const nesting = (state: State) => ({ isQuoted: state >= State.Quoted, depth: 0 });
    return [nesting(this.outside), nesting(this.inside)];
  }

  private take(byte: number): void {
    this.outside = this.after(this.outside, byte);
    this.inside = this.after(this.inside, byte);
  }

  private after(state: State, byte: number): State {
    if (state === State.Escaped) return State.Quoted;
    if (state === State.Quoted)
      return byte === this.quote ? State.Closed : byte === this.escape ? State.Escaped : state;
    if (byte === LF || byte === CR) return State.RecordStart;
    if (state === State.Comment || (state === State.RecordStart && byte === this.comment)) return State.Comment;
    if (byte === SPACE && this.dialect.isPadded && state <= State.CellStart) return State.CellStart;
    if (byte === this.separator) return State.CellStart;
    return byte === this.quote && state !== State.Unquoted ? State.Quoted : State.Unquoted;
  }
}
