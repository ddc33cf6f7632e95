import type { SourceFile } from '#planner/plan/source';
import type { TextLayout } from '#worker/entry/handoff';
import { withFile } from '#worker/entry/handoff';
import { breathe } from '../../backend/breathe.js';

const [LF, CR] = [0x0a, 0x0d];
const PIECE_BYTES = 2 ** 20;

/**
 * Spark takes a CSV file's first line end for its only kind. Another kind stays in the cell before it, and its own kind
 * becomes LF inside quotes. This reads the whole file to find either.
 */
export async function hasOddLineEnds(file: SourceFile, signal: AbortSignal): Promise<boolean> {
  const { grammar } = file.layout as TextLayout;
  if (grammar.kind !== 'csv' || !(await hasCarriageReturn(file, signal))) return false;
  const ends = new LineEnds(grammar.quote.charCodeAt(0), grammar.escape.charCodeAt(0));
  for await (const piece of piecesOf(file, signal)) ends.feed(piece);
  return ends.areOdd();
}

async function hasCarriageReturn(file: SourceFile, signal: AbortSignal): Promise<boolean> {
  for await (const piece of piecesOf(file, signal)) if (piece.includes(CR)) return true;
  return false;
}

async function* piecesOf(file: SourceFile, signal: AbortSignal): AsyncIterable<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(PIECE_BYTES, file.size));
  for (let at = 0; at < file.size; at += PIECE_BYTES) {
    const piece = buffer.subarray(0, file.size - at);
    withFile(file, (source) => source.readInto(piece, at));
    yield piece;
    await breathe();
    signal.throwIfAborted();
  }
}

/** The kinds of line end that a text has, outside quotes and inside. */
class LineEnds {
  private readonly outside = new Set<string>();
  private readonly inside = new Set<string>();
  private isQuoted = false;
  private isEscaped = false;
  private afterCr = false;

  constructor(
    private readonly quote: number,
    private readonly escaper: number,
  ) {}

  feed(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (this.afterCr || (byte === LF && !this.isEscaped))
        this.note(byte !== LF ? 'CR' : this.afterCr ? 'CRLF' : 'LF');
      this.afterCr = byte === CR && !this.isEscaped;
      if (this.isEscaped) this.isEscaped = false;
      else if (byte === this.quote) this.isQuoted = !this.isQuoted;
      else this.isEscaped = byte === this.escaper && this.isQuoted;
    }
  }

  areOdd(): boolean {
    if (this.afterCr) this.note('CR');
    return this.outside.size > 1 || [...this.outside].some((end) => end !== 'LF' && this.inside.has(end));
  }

  private note(end: string): void {
    (this.isQuoted ? this.inside : this.outside).add(end);
  }
}
