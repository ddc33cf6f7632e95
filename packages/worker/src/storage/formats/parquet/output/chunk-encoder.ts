import type { BufferOwner, HeapBuffer } from '../../../../memory/heap-buffer.js';
import { type Compression, Compressor } from '../../../codecs/compressor.js';
import { encodeThrift, Struct } from '../thrift.js';
import type { Summary } from './bounds.js';
import { Dictionary } from './dictionary.js';
import { outputLoops } from './loops.js';
import { ValueLoader } from './page-values.js';
import { type Chain, chainBytes, type Levels, Shredder } from './shredder.js';
import type { OutputLeaf } from './stored-schema.js';

/** A page is encoded and compressed while it is in the cache, and is the least that a reader can skip. */
const PAGE_ROWS = 16_384;
const PAGE_BYTES = 2 ** 19;

// From parquet.thrift.
export const ENCODING = { plain: 0, runs: 3, dictionary: 8 } as const;
export const PAGE_TYPE = { data: 0, dictionary: 2 } as const;
const HEADER = { type: 1, size: 2, compressedSize: 3, data: 5, dictionary: 7 } as const;

export interface Page {
  /** With its header. */
  readonly bytes: Uint8Array;
  readonly uncompressedSize: number;
}

export interface DataPage extends Page, Summary {
  readonly firstRow: number;
  readonly entryCount: number;
}

export interface Chunk {
  readonly dictionary?: Page;
  readonly pages: readonly DataPage[];
}

const bitsFor = (most: number) => 32 - Math.clz32(most);
/** At least what so many levels or codes take as runs, with what comes before them. */
const runBytes = (count: number, most: number) => 64 + count * ((bitsFor(most) + 1) / 8);

/** Makes the version 1 pages of one column chunk at a time. */
export class ChunkEncoder {
  private readonly shredder: Shredder;
  private readonly loader: ValueLoader;
  private readonly dictionary: Dictionary;
  private readonly compressor: Compressor;
  private readonly body: HeapBuffer;
  private readonly codes: HeapBuffer;

  constructor(compression: Compression, owner: BufferOwner) {
    this.shredder = new Shredder(owner);
    this.loader = new ValueLoader(owner);
    this.dictionary = new Dictionary(owner);
    this.compressor = new Compressor(compression, owner);
    this.body = owner.heapBuffer();
    this.codes = owner.heapBuffer();
  }

  /** A chunk has codes throughout or not at all, so that a reader can keep it as a dictionary. */
  encode(leaf: OutputLeaf, chain: Chain): Chunk {
    const { dictionary } = this;
    if (!leaf.fixed?.store) {
      dictionary.reset(chain[chain.length - 1].column.length);
      const pages = this.pages(leaf, chain, dictionary);
      if (pages && dictionary.count > 0) {
        const header = new Struct().setInt32(1, dictionary.count).setInt32(2, ENCODING.plain);
        return { dictionary: this.seal('dictionary', header, dictionary.page()), pages };
      }
    }
    return { pages: this.pages(leaf, chain) as DataPage[] };
  }

  /** Undefined if the dictionary fills up. */
  private pages(leaf: OutputLeaf, chain: Chain, dictionary?: Dictionary): DataPage[] | undefined {
    const pages: DataPage[] = [];
    const rowCount = chain[0].column.length;
    for (let start = 0; start < rowCount; ) {
      let rows = Math.min(PAGE_ROWS, rowCount - start);
      while (rows > 1 && chainBytes(chain, start, start + rows) > PAGE_BYTES) rows = Math.ceil(rows / 2);
      const page = this.page(leaf, chain, start, start + rows, dictionary);
      if (!page) return undefined;
      pages.push(page);
      start += rows;
    }
    return pages;
  }

  private page(leaf: OutputLeaf, chain: Chain, start: number, end: number, dictionary?: Dictionary) {
    const { entryCount, repetitions, definitions, values: rows } = this.shredder.shred(chain, start, end);
    const values = leaf.fixed ? this.loader.numbers(rows, leaf.fixed) : this.loader.strings(rows);
    const codes = dictionary ? this.codes.reserve(2 * rows.count).byteOffset : 0;
    if (dictionary && !values.writeCodes(dictionary, codes)) return undefined;

    const valueBytes = dictionary ? runBytes(rows.count, dictionary.count | 1) : values.plainBytes;
    const body = this.body.reserve(2 * runBytes(entryCount, definitions.most) + valueBytes);
    const view = new DataView(body.buffer);
    const writeLevels = ({ address, most }: Levels, at: number) => {
      if (most === 0) return at;
      const levelsEnd = outputLoops().writeRuns(address, entryCount, bitsFor(most), at + 4);
      view.setInt32(at, levelsEnd - at - 4, true);
      return levelsEnd;
    };
    let at = writeLevels(definitions, writeLevels(repetitions, body.byteOffset));
    if (dictionary) {
      const width = bitsFor(Math.max(dictionary.count - 1, 1));
      view.setUint8(at, width);
      at = outputLoops().writeRuns(codes, rows.count, width, at + 1);
    } else at = values.writePlain(at);

    const header = new Struct()
      .setInt32(1, entryCount)
      .setInt32(2, dictionary ? ENCODING.dictionary : ENCODING.plain)
      .setInt32(3, ENCODING.runs)
      .setInt32(4, ENCODING.runs);
    return {
      ...this.seal('data', header, body.subarray(0, at - body.byteOffset)),
      firstRow: start,
      entryCount,
      nullCount: entryCount - rows.count,
      bounds: rows.count > 0 ? values.bounds() : 'none',
    } satisfies DataPage;
  }

  private seal(kind: keyof typeof PAGE_TYPE, details: Struct, body: Uint8Array): Page {
    const compressed = this.compressor.compress(body);
    const header = encodeThrift(
      new Struct()
        .setInt32(HEADER.type, PAGE_TYPE[kind])
        .setInt32(HEADER.size, body.length)
        .setInt32(HEADER.compressedSize, compressed.length)
        .setStruct(HEADER[kind], details),
    );
    return { bytes: Buffer.concat([header, compressed]), uncompressedSize: header.length + body.length };
  }
}
