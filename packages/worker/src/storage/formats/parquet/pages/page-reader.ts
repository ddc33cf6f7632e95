import { heapBytes } from '../../../../memory/arena.js';
import type { TaskScope } from '../../../../memory/task-scope.js';
import type { ByteSource } from '../../../stores/file-bytes.js';
import { CODEC } from '../footer.js';
import { type PageHeader, pageHeader, testChecksum } from '../page-header.js';
import type { Chunk } from '../row-groups.js';
import { ThriftEnd, ThriftReader } from '../thrift.js';
import { expandPage } from './expand.js';
import { declineUnless, type PageBuffer } from './page-buffer.js';

/** Nothing tells a header's size. Only statistics of long strings make it more than this. */
const USUAL_HEADER_BYTES = 256;
const MAX_HEADER_BYTES = 2 ** 20;

/** What the columns of one file share. */
export interface PageSource {
  readonly bytes: ByteSource;
  readonly scope: TaskScope;
  /** Holds a page only while it is being expanded. */
  readonly compressed: PageBuffer;
}

/** Goes through the pages of one column chunk, holding none but the one that is asked for. */
export class PageReader {
  /** Where the page of the last header ends. */
  private position: number;
  private valueCount = 0;

  constructor(
    private readonly source: PageSource,
    private readonly chunk: Chunk,
  ) {
    this.position = chunk.start;
  }

  nextHeader(): PageHeader | undefined {
    const left = this.chunk.start + this.chunk.size - this.position;
    if (left === 0) {
      declineUnless(this.valueCount === this.chunk.valueCount);
      return undefined;
    }
    for (let size = USUAL_HEADER_BYTES; ; size *= 16) {
      const reader = new ThriftReader(this.source.bytes.read(this.position, Math.min(size, left)));
      try {
        const header = pageHeader(reader.struct());
        declineUnless(reader.position + header.size <= left);
        this.position += reader.position + header.size;
        this.valueCount += header.valueCount;
        return header;
      } catch (error) {
        if (!(error instanceof ThriftEnd)) throw error;
        declineUnless(size < Math.min(left, MAX_HEADER_BYTES));
      }
    }
  }

  /** Expands the page of the last header into `buffer`, and gives its address. */
  load(header: PageHeader, buffer: PageBuffer): number {
    const { bytes, scope, compressed } = this.source;
    const { size, expandedSize, storedSize } = header;
    const isStored = this.chunk.codec === CODEC.none || storedSize === size;
    declineUnless(isStored ? size === expandedSize : storedSize <= Math.min(size, expandedSize));
    const page = heapBytes(buffer.reserve(expandedSize), expandedSize);
    const content = isStored ? page : heapBytes(compressed.reserve(size), size);
    bytes.readInto(content, this.position - size);
    scope.count('bytesRead', size);
    testChecksum(content, header);
    if (!isStored) {
      page.set(content.subarray(0, storedSize));
      expandPage(this.chunk.codec, content.subarray(storedSize), page.subarray(storedSize));
    }
    return buffer.address;
  }
}
