import { isUtf8 } from 'node:buffer';
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import type { HeapBuffer } from '../../../memory/heap-buffer.js';
import { type TaskScope, withScope } from '../../../memory/task-scope.js';
import { textModule } from '../../../wasm/text-module.js';
import { type ByteSource, openFile } from '../../stores/file-bytes.js';
import { iconv, mendUtf8, UTF8, unitOf } from './encoding.js';
import type { Encoding } from './layout.js';
import { MAX_RECORD_BYTES } from './limits.js';

/** Small enough to be still in the cache when its cells are parsed. */
export const CHUNK_BYTES = 384 * 1024;
/** Room before the text for the byte that came before it, which tells a lone LF from the end of a CRLF. */
const MARGIN = 64;
const LF = 0x0a;
const CR = 0x0d;

/** Stands for an encoding where only ASCII matters: the bytes are passed on unchecked. */
const RAW: Encoding = { name: 'raw', isGuessed: false };

/** A stretch of a file as UTF-8 in the heap, from address `start` to `end`, with a zero byte after it. */
export class TextWindow {
  /** Its user moves this past what it is done with. */
  start: number;
  end: number;
  private readonly bytes = textModule().bytes;
  private readonly buffer: HeapBuffer;
  private readonly source: ByteSource;
  private readonly decoder: { write(bytes: Buffer): string } | undefined;
  private addedLineEnds = 0;
  private isWestern = false;
  /** An address whose line is known. */
  private counted: { address: number; line: number } | undefined;

  constructor(
    private readonly file: InputFile,
    private readonly encoding: Encoding,
    /** The place in the file that `end` stands for. */
    public position: number,
    private readonly scope: TaskScope,
    /** The line at `position`. */
    line?: number,
  ) {
    this.source = openFile(file, scope);
    this.buffer = scope.heapBuffer();
    this.buffer.reserve(MARGIN + 1).fill(LF);
    this.start = this.buffer.address + MARGIN;
    this.end = this.start;
    if (line !== undefined) this.counted = { address: this.start, line };
    if (encoding.name !== UTF8 && encoding !== RAW)
      this.decoder = iconv().getDecoder(encoding.name, { stripBOM: false });
  }

  /** Adds more of the text before `limit`, which may move the addresses. Returns false when there is none. */
  extend(limit: number, chunkBytes = CHUNK_BYTES): boolean {
    // A long record is indexed anew after each read, so the reads double, up to the longest record.
    const held = this.end - this.start;
    const end = Math.min(limit, this.source.size);
    let size = Math.min(end - this.position, Math.max(chunkBytes, Math.min(held, MAX_RECORD_BYTES + 1 - held)));
    if (size <= 0) return false;
    // Where the bytes have yet to be expanded, this throws while the addresses still hold.
    this.source.checkRange(this.position, size);
    const chunk = this.roomFor(size);
    this.source.readInto(chunk, this.position);
    if (this.decoder) this.appendDecoded(this.decoder.write(chunk), size);
    else if (this.encoding === RAW) this.advance(size, size);
    else {
      if (this.position + size < end) size = wholeCharacters(chunk);
      if (isUtf8(chunk.subarray(0, size))) this.advance(size, size);
      else this.appendMended(chunk.subarray(0, size));
    }
    return true;
  }

  /** Adds text that is not the file's. */
  append(text: Uint8Array): void {
    this.roomFor(text.length).set(text);
    this.advance(text.length, 0);
  }

  /** Gives the file's last line an end if it has none, and says whether it did. */
  endLastLine(): boolean {
    if (this.bytes[this.end - 1] === LF || this.bytes[this.end - 1] === CR) return false;
    this.append(Uint8Array.of(LF));
    this.addedLineEnds++;
    return true;
  }

  /** Unless the window was given its first line, this reads the file from its start. */
  lineAt(address: number): number {
    const { counted } = this;
    if (counted) {
      const between = textModule().countLineEnds(
        Math.min(counted.address, address),
        Math.max(counted.address, address),
      );
      counted.line += address < counted.address ? -between : between;
      counted.address = address;
      return counted.line;
    }
    const before = countLineEnds(this.file, this.encoding, 0, this.position) + this.addedLineEnds;
    return 1 + before - textModule().countLineEnds(address, this.end);
  }

  private roomFor(size: number): Buffer {
    const kept = this.end - this.start;
    if (this.counted) this.lineAt(this.start);
    this.bytes.copyWithin(this.buffer.address + MARGIN - 1, this.start - 1, this.end);
    this.buffer.reserve(MARGIN + kept + size + 1, MARGIN + kept);
    this.start = this.buffer.address + MARGIN;
    this.end = this.start + kept;
    if (this.counted) this.counted.address = this.start;
    return this.bytes.subarray(this.end, this.end + size);
  }

  private advance(textBytes: number, fileBytes: number): void {
    this.end += textBytes;
    this.position += fileBytes;
    this.bytes[this.end] = 0;
  }

  private appendDecoded(text: string, fileBytes: number): void {
    const fault = unitOf(this.encoding).size === 1 ? text.indexOf('\ufffd') : -1;
    const bytesBefore = Buffer.byteLength(text.slice(0, Math.max(fault, 0)));
    const encoded = Buffer.from(text);
    this.append(encoded);
    this.position += fileBytes;
    if (fault >= 0) throw this.undecodable(this.end - encoded.length + bytesBefore);
    if (this.encoding.isGuessed && unitOf(this.encoding).size === 1) this.noteWestern();
  }

  private appendMended(chunk: Buffer): void {
    const { text, stop } = mendUtf8(chunk, this.encoding);
    this.append(text);
    this.position += stop ?? chunk.length;
    if (stop !== undefined) throw this.undecodable(this.end);
    this.noteWestern();
  }

  private noteWestern(): void {
    if (!this.isWestern) this.scope.count('westernParts', 1);
    this.isWestern = true;
  }

  private undecodable(address: number): PartwiseError {
    const { name, isGuessed } = this.encoding;
    const what = isGuessed ? 'neither UTF-8 nor Western text in Windows-1252' : `not ${name}`;
    return new PartwiseError(
      'MALFORMED_CHARACTER_CODING',
      `The text is ${what}. Name its encoding with the encoding option, such as windows-1251, Shift_JIS or GBK.`,
      { place: { file: this.file.name, line: this.lineAt(address) } },
    );
  }
}

/** Where to cut a chunk so as not to cut a character: after ASCII if some is near, else before a leading byte. */
function wholeCharacters(chunk: Uint8Array): number {
  for (let end = chunk.length; end > chunk.length - 16; end--) if (chunk[end - 1] < 0x80) return end;
  let end = chunk.length - 1;
  while (end > chunk.length - 4 && chunk[end] < 0xc0) end--;
  return end;
}

/** Calls `visit` with the addresses of each chunk of a range. Only its ASCII characters are sure to be right. */
export function scanRange(
  file: InputFile,
  encoding: Encoding,
  range: { readonly start: number; readonly end: number },
  visit: (start: number, end: number) => void,
): void {
  withScope((scope) => {
    // In the double-byte encodings a character's second byte may look like a backslash or a bar.
    const isTransparent = encoding.name === UTF8 || /^(windows-125|iso-?8859|latin)/.test(encoding.name);
    const window = new TextWindow(file, isTransparent ? RAW : encoding, range.start, scope);
    for (; window.extend(range.end); window.start = window.end) visit(window.start, window.end);
  });
}

function countLineEnds(file: InputFile, encoding: Encoding, start: number, end: number): number {
  let count = 0;
  scanRange(file, unitOf(encoding).size === 1 ? { ...encoding, name: UTF8 } : encoding, { start, end }, (from, to) => {
    count += textModule().countLineEnds(from, to);
  });
  return count;
}
