const PAGE_BYTES = 2 ** 14;
/** What a view can address on every supported Node.js. */
const MAX_BYTES = 2 ** 31;
const MAX_PAGES = MAX_BYTES / PAGE_BYTES;
/** The buffer starts with the owner of each page. Pages that the table itself takes are never handed out. */
const FIRST_PAGE = (4 * MAX_PAGES) / PAGE_BYTES;
const GROWTH_BYTES = 2 ** 20;
const FREE = 0;

/** One stage's right to a session's shared pages, as plain data. */
export interface PageGrant {
  readonly buffer: SharedArrayBuffer;
  /** All owners together stay within this many bytes. */
  readonly limit: number;
  /** What marks the pages that the stage's tasks claim. */
  readonly owner: number;
}

/**
 * The memory in which a session's stages hand rows over. Tasks claim pages without a lock, so one that dies blocks
 * nobody, and the scheduler frees them by their owner, so it leaks nothing. Pages are reused instead of being left to the
 * garbage collector, which does not see how large a shared buffer is.
 */
export class SharedPages {
  private readonly owners: Int32Array;
  /** Where this thread's search goes on. */
  private next = FIRST_PAGE;

  constructor(readonly buffer = new SharedArrayBuffer(FIRST_PAGE * PAGE_BYTES, { maxByteLength: MAX_BYTES })) {
    this.owners = new Int32Array(buffer, 0, MAX_PAGES);
  }

  /** The position of `size` bytes that now belong to the owner, unless there is no room. */
  claim(size: number, { owner, limit }: PageGrant): number | undefined {
    const { owners } = this;
    const count = Math.ceil(size / PAGE_BYTES);
    const end = Math.min(MAX_PAGES, FIRST_PAGE + Math.floor(limit / PAGE_BYTES));
    for (let first = this.next, page = first; first + count <= end; ) {
      if (page < first + count) {
        if (owners[page++] !== FREE) first = page;
      } else if (!this.reach(page * PAGE_BYTES)) break;
      else if (this.mark(first, page, owner)) {
        this.next = page;
        return first * PAGE_BYTES;
      } else page = first;
    }
    this.next = FIRST_PAGE;
    return undefined;
  }

  bytes(position: number, size: number): Uint8Array {
    return new Uint8Array(this.buffer, position, size);
  }

  /** None of the tasks that write or read the owner's pages may still be running. */
  free(owner: number): void {
    const { owners } = this;
    for (let page = FIRST_PAGE, end = this.buffer.byteLength / PAGE_BYTES; page < end; page++)
      if (owners[page] === owner) Atomics.store(owners, page, FREE);
  }

  /** Takes all of the pages, or none if another thread has taken one first. */
  private mark(first: number, end: number, owner: number): boolean {
    let page = first;
    while (page < end && Atomics.compareExchange(this.owners, page, FREE, owner) === FREE) page++;
    if (page === end) return true;
    while (page > first) Atomics.store(this.owners, --page, FREE);
    return false;
  }

  private reach(size: number): boolean {
    try {
      if (size > this.buffer.byteLength) this.buffer.grow(Math.ceil(size / GROWTH_BYTES) * GROWTH_BYTES);
    } catch {
      // Another thread has grown it further, or else the system has no more to give.
    }
    return size <= this.buffer.byteLength;
  }
}
