import type { Chunk } from '#worker/entry/tasks';
import type { SizeCheck } from '../backend/backend.js';

/** Takes the rows of the last stage's tasks. */
export interface Results {
  add(partition: number, chunks: readonly Chunk[], ended: boolean): void;
  /** Drops what a lost attempt left here, and returns how many of its rows the reader already has. */
  restart(partition: number): number;
  /** Waits until the partition may add more. */
  room(partition: number): Promise<void> | undefined;
}

/** Keeps all rows until the query has ended. */
export class GatheredRows implements Results {
  private readonly partitions: Chunk[][] = [];
  private rowCount = 0;
  private bytes = 0;

  constructor(private readonly checkSize: SizeCheck) {}

  add(partition: number, chunks: readonly Chunk[]): void {
    this.partitions[partition] ??= [];
    this.partitions[partition].push(...chunks);
    this.tally(chunks, 1);
    this.checkSize(this.rowCount, this.bytes);
  }

  restart(partition: number): number {
    this.tally(this.partitions[partition]?.splice(0) ?? [], -1);
    return 0;
  }

  room(): undefined {}

  /** The rows of the first `count` partitions. */
  chunks(count: number): Chunk[] {
    return this.partitions.slice(0, count).flat();
  }

  private tally(chunks: readonly Chunk[], sign: 1 | -1): void {
    for (const { bytes, rowCount } of chunks) {
      this.rowCount += sign * rowCount;
      this.bytes += sign * bytes.length;
    }
  }
}

interface Partition {
  readonly chunks: Chunk[];
  bytes: number;
  /** Rows that the reader has taken. */
  taken: number;
  ended: boolean;
}

/** Puts the rows of the last stage's tasks in partition order, and holds those tasks back when the reader is slow. */
export class ResultQueue implements Results {
  /** Of the chunks that have been taken and not yet given to the reader. */
  heldBytes = 0;
  private bytes = 0;
  private readonly partitions = new Map<number, Partition>();
  private head = 0;
  private waiters: (() => void)[] = [];
  private open = true;

  /** `capacity` is the bytes beyond which tasks wait. The queue is among the session's `streams` until it is dropped. */
  constructor(
    private readonly capacity: number,
    private readonly streams: Set<ResultQueue>,
    private readonly sessionCapacity: number,
  ) {
    streams.add(this);
  }

  /** Whether the other streams, whose readers may never come back, hold all that the session keeps for streams. */
  get isCrowded(): boolean {
    let others = 0;
    for (const stream of this.streams) if (stream !== this) others += stream.bytes + stream.heldBytes;
    return others > this.sessionCapacity;
  }

  drop(): void {
    this.streams.delete(this);
  }

  add(partition: number, chunks: readonly Chunk[], ended: boolean): void {
    const own = this.partition(partition);
    for (const chunk of chunks) {
      own.chunks.push(chunk);
      own.bytes += chunk.bytes.length;
      this.bytes += chunk.bytes.length;
    }
    own.ended = ended;
    this.wake();
  }

  restart(partition: number): number {
    const own = this.partition(partition);
    this.bytes -= own.bytes;
    own.bytes = 0;
    own.chunks.length = 0;
    return own.taken;
  }

  /** The partition being read never waits for later ones, which wait for it. */
  async room(partition: number): Promise<void> {
    const full = () => {
      const { isCrowded, capacity } = this;
      if (partition !== this.head) return isCrowded || this.bytes > capacity;
      return this.partition(partition).bytes > (isCrowded ? 0 : capacity / 4);
    };
    while (this.open && full()) await this.change();
  }

  /** The next chunk in order, if it is here. */
  take(): Chunk | undefined {
    for (let own = this.partitions.get(this.head); own; own = this.partitions.get(this.head)) {
      const chunk = own.chunks.shift();
      if (!chunk && !own.ended) break;
      this.wake();
      if (chunk) {
        own.bytes -= chunk.bytes.length;
        own.taken += chunk.rowCount;
        this.bytes -= chunk.bytes.length;
        return chunk;
      }
      this.partitions.delete(this.head++);
    }
    return undefined;
  }

  change(): Promise<void> {
    return new Promise((resolve) => this.waiters.push(resolve));
  }

  /** No task adds any more. */
  close(): void {
    this.open = false;
    this.wake();
  }

  get closed(): boolean {
    return !this.open;
  }

  private partition(index: number): Partition {
    const own = this.partitions.get(index) ?? { chunks: [], bytes: 0, taken: 0, ended: false };
    this.partitions.set(index, own);
    return own;
  }

  private wake(): void {
    const { waiters } = this;
    this.waiters = [];
    for (const waiter of waiters) waiter();
  }
}
