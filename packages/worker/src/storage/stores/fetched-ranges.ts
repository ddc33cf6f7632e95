// Decoders read synchronously, so the ranges of a remote file are fetched before they run. A read of any other bytes
// throws, and the work is repeated once those have come too.
import { internalError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import type { FileAccess } from './access.js';
import { inParallel } from './in-parallel.js';
import { isRemote } from './paths.js';
import { storeOf } from './registry.js';
import { Spool } from './spool.js';
import type { ByteRange, Store } from './store.js';

export interface FetchLimits {
  /** What a thread may hold in memory. */
  readonly maxBytes: number;
  /** Where ranges wait that must be held together and do not fit. */
  readonly spoolFolder: string;
}

export interface Fetching {
  readonly access: FileAccess;
  readonly fetchLimits: FetchLimits;
  readonly signal?: AbortSignal;
}

/** A gap up to this size costs less than another request, unless it is large beside the ranges themselves. */
const MAX_GAP_BYTES = 2 ** 20;
const SMALL_GAP_BYTES = 2 ** 12;
/** One connection is slower than the network, so a larger range is fetched in parts, side by side. */
const MAX_REQUEST_BYTES = 4 * 2 ** 20;
const CONCURRENT_REQUESTS = 8;
const CHUNK_BYTES = 2 ** 18;
const MIN_MISS_BYTES = 2 ** 15;

interface Block extends ByteRange {
  copy(target: Uint8Array, offset: number): void;
}

class NotFetched extends Error {
  constructor(readonly range: ByteRange) {
    super('Bytes of a remote file were read before they were fetched');
  }
}

/** Those of this thread that have not been released, by path. */
const holders = new Map<string, Set<FetchedRanges>>();

const holdersOf = ({ path, version }: InputFile) =>
  [...(holders.get(path) ?? [])].filter(({ file }) => file.version === version);

/** Ranges of one file, which `openFile` and `withFile` can read until they are released. */
export class FetchedRanges {
  readonly blocks: Block[] = [];
  private bytesInMemory = 0;
  private spool: Spool | undefined;
  private lastMiss: ByteRange = { start: 0, end: 0 };

  constructor(
    readonly file: InputFile,
    readonly store: Store,
    private readonly limits: FetchLimits,
  ) {
    holders.set(file.path, (holders.get(file.path) ?? new Set()).add(this));
  }

  async fetch(ranges: readonly ByteRange[]): Promise<void> {
    const requests = mergeRanges(ranges, this.file.size).flatMap(cutUp);
    await inParallel(requests, CONCURRENT_REQUESTS, async (range) => this.blocks.push(await this.download(range)));
  }

  /** Fetches what was missing if that is what the error says, and otherwise throws it. */
  async recover(error: unknown): Promise<void> {
    const miss = error instanceof Error && error.cause instanceof NotFetched ? error.cause : error;
    if (!(miss instanceof NotFetched)) throw error;
    const { start, end } = miss.range;
    // A reader that goes on from its last miss gets twice as much, so that it starts over only a few times.
    const last = this.lastMiss.end - this.lastMiss.start;
    const goesOn = start >= this.lastMiss.start && start <= this.lastMiss.end + last;
    this.lastMiss = { start, end: Math.max(end, start + Math.max(MIN_MISS_BYTES, goesOn ? 2 * last : 0)) };
    await this.fetch([this.lastMiss]);
  }

  async repeat<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        await this.recover(error);
      }
    }
  }

  release(): void {
    const others = holders.get(this.file.path);
    if (others?.delete(this) && others.size === 0) holders.delete(this.file.path);
    this.blocks.length = 0;
    this.spool?.close();
  }

  private async download(range: ByteRange): Promise<Block> {
    const bytes = Buffer.allocUnsafeSlow(range.end - range.start);
    let filled = 0;
    for await (const chunk of this.store.read(this.file, range)) {
      bytes.set(chunk, filled);
      filled += chunk.length;
    }
    if (filled !== bytes.length) throw internalError('A store gave a part of a range.');
    if (!holders.get(this.file.path)?.has(this)) throw internalError('Ranges came after their release.');
    this.bytesInMemory += filled;
    if (this.bytesInMemory <= this.limits.maxBytes) return { ...range, copy: copierOf(bytes) };
    this.spool ??= new Spool(this.limits.spoolFolder);
    return { ...range, copy: this.spool.add(bytes) };
  }
}

const copierOf = (bytes: Uint8Array) => (target: Uint8Array, offset: number) =>
  target.set(bytes.subarray(offset, offset + target.length));

/** Runs work that reads a file synchronously, and that can be repeated. `expected` are ranges that it will read. */
export async function withFetched<Result>(
  file: InputFile,
  { access, fetchLimits, signal }: Fetching,
  work: () => Result | Promise<Result>,
  expected: readonly ByteRange[] = [],
): Promise<Result> {
  if (!isRemote(file.path)) return work();
  const ranges = new FetchedRanges(file, await storeOf(file.path, access, signal), fetchLimits);
  try {
    await ranges.fetch(expected);
    return await ranges.repeat(work);
  } finally {
    ranges.release();
  }
}

export function copyFetched(file: InputFile, target: Uint8Array, position: number): void {
  const end = position + target.length;
  for (let at = position; at < end; ) {
    const block = blockAt(file, at);
    if (!block) throw new NotFetched({ start: at, end });
    const stop = Math.min(end, block.end);
    block.copy(target.subarray(at - position, stop - position), at - block.start);
    at = stop;
  }
}

/** The whole file: its start from what has been fetched, and the rest as it comes. */
export async function* fetchedChunks(file: InputFile): AsyncIterable<Uint8Array> {
  const store = holdersOf(file).at(-1)?.store;
  if (!store) throw internalError('A remote file was read outside of its fetch.');
  let start = 0;
  for (let block = blockAt(file, start); block; block = blockAt(file, start)) {
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, block.end - start));
    block.copy(chunk, start - block.start);
    start += chunk.length;
    yield chunk;
  }
  yield* store.read(file, { start, end: file.size });
}

function blockAt(file: InputFile, position: number): Block | undefined {
  for (const { blocks } of holdersOf(file)) {
    const block = blocks.find(({ start, end }) => start <= position && position < end);
    if (block) return block;
  }
  return undefined;
}

/** In order, within the file, and joined where they overlap or lie close. */
export function mergeRanges(ranges: readonly ByteRange[], size: number): ByteRange[] {
  const merged: { start: number; end: number }[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const [start, end] = [Math.max(0, range.start), Math.min(range.end, size)];
    if (!(start < end)) continue;
    const last = merged.at(-1);
    const gap = Math.max(SMALL_GAP_BYTES, Math.min(MAX_GAP_BYTES, (end - start) / 4));
    if (last && start - last.end <= gap) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

function cutUp({ start, end }: ByteRange): ByteRange[] {
  const count = Math.ceil((end - start) / MAX_REQUEST_BYTES);
  const cut = (index: number) => start + Math.floor(((end - start) * index) / count);
  return Array.from({ length: count }, (_, index) => ({ start: cut(index), end: cut(index + 1) }));
}
