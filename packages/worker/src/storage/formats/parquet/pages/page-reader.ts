import type { HeapBuffer } from '../../../../memory/heap-buffer.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import type { ByteSource } from '../../../stores/file-bytes.js';
import { CODEC } from '../footer.js';
import { type PageHeader, pageHeader, testChecksum } from '../page-header.js';
import { type PageLocation, readPageLocations } from '../page-index.js';
import type { Chunk } from '../row-groups.js';
import { expandPage } from './expand.js';
import { check, pageLoops } from './loops.js';

/** Nothing tells a header's size. Only statistics of long strings make it more than this. */
const USUAL_HEADER_BYTES = 256;

/** What the columns of one file share. The buffers hold nothing from one call to the next. */
export interface PageSource {
  readonly bytes: ByteSource;
  readonly scope: TaskScope;
  readonly compressed: HeapBuffer;
  readonly spare: HeapBuffer;
  readonly picks: HeapBuffer;
  /** Two words. */
  readonly cursor: Int32Array;
  /** Of a page's header. */
  readonly fields: Float64Array;
}

/** Goes through the pages of one column chunk, holding none but the one that is asked for. */
export class PageReader {
  /** Only the first page can be one. */
  readonly dictionary: PageHeader | undefined;
  private upcoming: PageHeader | undefined;
  /** Where the page of the last header ends. */
  private position: number;
  /** Of the pages so far, unless some have been jumped over. */
  private valueCount = 0;
  private locations: readonly PageLocation[] | undefined;
  private hasJumped = false;
  /** The bytes after the page that was loaded last. They came with it, which spares the next header a read. */
  private ahead: { readonly position: number; readonly bytes: Uint8Array } | undefined;

  constructor(
    private readonly source: PageSource,
    readonly chunk: Chunk,
  ) {
    this.position = chunk.start;
    const first = this.nextPage();
    if (first?.entryCount === undefined) this.upcoming = first;
    else this.dictionary = first;
  }

  /** The next page that has values. */
  nextDataPage(): PageHeader | undefined {
    let page = this.upcoming ?? this.nextPage();
    this.upcoming = undefined;
    for (; page?.valueCount === 0; page = this.nextPage())
      check(page.entryCount === undefined, 'column has a dictionary that is not its first page');
    return page;
  }

  /** Where the file lists its pages, moves on to the one that holds `row` and gives its first row, if that is after `from`. */
  jump(from: number, row: number): number | undefined {
    this.locations ??= readPageLocations(this.source.bytes, this.chunk);
    const location = this.locations.findLast(({ firstRow }) => firstRow <= row);
    if (!location || location.firstRow <= from || location.position < this.position) return undefined;
    [this.position, this.upcoming, this.hasJumped] = [location.position, undefined, true];
    return location.firstRow;
  }

  /** Expands a page into `buffer`, and gives its address. */
  load(page: PageHeader, buffer: HeapBuffer): number {
    const { bytes, scope, compressed } = this.source;
    const { size, expandedSize, storedSize } = page;
    const isStored = this.chunk.codec === CODEC.none || storedSize === size;
    check(isStored ? size === expandedSize : storedSize <= Math.min(size, expandedSize), 'page has impossible sizes');
    bytes.checkRange(page.position, size);
    const position = page.position + size;
    const left = Math.min(this.chunk.start + this.chunk.size, bytes.size) - position;
    const read = (isStored ? buffer : compressed).reserve(size + Math.min(USUAL_HEADER_BYTES, left));
    bytes.readInto(read, page.position);
    this.ahead = { position, bytes: read.slice(size) };
    const content = read.subarray(0, size);
    scope.count('bytesRead', size);
    testChecksum(content, page);
    if (!isStored) {
      const expanded = buffer.reserve(expandedSize);
      expanded.set(content.subarray(0, storedSize));
      expandPage(this.chunk.codec, content.subarray(storedSize), expanded.subarray(storedSize));
    }
    return buffer.address;
  }

  private nextPage(): PageHeader | undefined {
    const { start, size, valueCount } = this.chunk;
    const left = start + size - this.position;
    if (left <= 0) {
      check(this.hasJumped || this.valueCount === valueCount, "column's pages do not hold its number of values");
      return undefined;
    }
    const page = this.readHeader(left);
    this.position = page.position + page.size;
    this.valueCount += page.valueCount;
    check(this.position <= start + size, 'page runs past the end of its column');
    check(this.valueCount <= valueCount, "column's pages do not hold its number of values");
    return page;
  }

  private readHeader(left: number): PageHeader {
    for (let size = USUAL_HEADER_BYTES; ; size *= 16) {
      this.source.bytes.checkRange(this.position, Math.min(size, left));
      const header = this.source.compressed.reserve(Math.min(size, left));
      if (this.ahead?.position === this.position && this.ahead.bytes.length === header.length)
        header.set(this.ahead.bytes);
      else this.source.bytes.readInto(header, this.position);
      const { fields } = this.source;
      const used = pageLoops().readPageHeader(header.byteOffset, header.length, fields.byteOffset);
      check(used, 'page header is malformed');
      if (used <= header.length) return pageHeader(fields, this.position + used);
      check(size < left, 'page header ends too soon');
    }
  }
}
