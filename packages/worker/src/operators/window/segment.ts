import { PartwiseError } from '#planner/errors';
import { INT } from '#planner/types/data-type';
import { BATCH_ROWS, type Batch, type Batches } from '../../columns/column.js';
import type { Fields } from '../../exchange/spill-file.js';
import { atLeast } from '../../memory/grow.js';
import { paced } from '../paced.js';
import { NEW_PARTITION, NEW_PEERS } from './boundaries.js';
import { intsOf, type Tape, type TapeDeck } from './tape.js';

/** Row numbers are of type int, as in Spark. */
const MAX_ROWS = 2 ** 31 - 1;

/** For each row of a batch, the positions `starts[i] .. ends[i]` in its segment. Neither ever goes down. */
export interface Spans {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

export const newSpans = (length = BATCH_ROWS): Spans => ({
  starts: new Int32Array(length),
  ends: new Int32Array(length),
});

/** Some of a segment's rows, from the position `first`, with the partition and the peers of each. */
export interface Places {
  readonly rows: Batch;
  readonly first: number;
  readonly partitions: Spans;
  readonly peers: Spans;
}

/** Whole partitions of a window's input: many small ones together, or one of any size. */
export class Segment {
  private readonly rows: Tape;
  private readonly partitions: Runs;
  private readonly peers: Runs;

  constructor(
    fields: Fields,
    private readonly deck: TapeDeck,
  ) {
    this.rows = deck.create(fields);
    this.partitions = new Runs(deck, NEW_PARTITION);
    this.peers = new Runs(deck, NEW_PEERS);
  }

  get length(): number {
    return this.rows.length;
  }

  add(batch: Batch, marks: Uint8Array): void {
    if (this.length + batch.length > MAX_ROWS)
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', `A window's partition has more than ${MAX_ROWS} rows.`);
    this.partitions.add(marks, this.length);
    this.peers.add(marks, this.length);
    this.rows.append(batch);
  }

  /** One pass over the rows. */
  batches(maxRows = BATCH_ROWS): Batches {
    return paced(this.rows.read(maxRows), this.deck.task);
  }

  /** One pass over the rows and their places. Passes share buffers, so only one may be under way. */
  async *places(maxRows = BATCH_ROWS): AsyncGenerator<Places> {
    const { partitions, peers, length } = this;
    let first = 0;
    for await (const rows of this.batches(maxRows)) {
      const end = first + rows.length;
      yield { rows, first, partitions: partitions.spans(first, end, length), peers: peers.spans(first, end, length) };
      first = end;
    }
  }
}

/** From this length on, the runtime's own fill is faster than a loop. */
const LONG_RUN = 64;

/** Stretches of rows, kept as the positions at which one gives way to the next. */
class Runs {
  private readonly cuts: Tape;
  private found = new Int32Array(0);
  private readonly output = newSpans();
  /** Where a pass has got to: the index of the next cut, and the run before it. */
  private next = 0;
  private start = 0;
  private end = 0;

  constructor(
    deck: TapeDeck,
    private readonly leastMark: number,
  ) {
    this.cuts = deck.create([{ type: INT }]);
  }

  add(marks: Uint8Array, first: number): void {
    this.found = atLeast(this.found, marks.length);
    const { found, leastMark } = this;
    let count = 0;
    for (let row = first === 0 ? 1 : 0; row < marks.length; row++)
      if (marks[row] >= leastMark) found[count++] = first + row;
    this.cuts.appendInts(count, found);
  }

  /** The run of each of the rows `from .. to`, which follow those of the last call or start a new pass. */
  spans(from: number, to: number, rowCount: number): Spans {
    const { starts, ends } = this.output;
    let [next, start, end] = from === 0 ? [0, 0, 0] : [this.next, this.start, this.end];
    let page = this.cuts.pageAt(next);
    let cuts = intsOf(page.rows);
    for (let row = from; row < to; ) {
      if (row === end) {
        if (next === page.end) {
          page = this.cuts.pageAt(next);
          cuts = intsOf(page.rows);
        }
        start = end;
        end = next < page.end ? cuts[next++ - page.start] : rowCount;
      }
      const last = Math.min(end, to);
      if (last - row >= LONG_RUN) {
        starts.fill(start, row - from, last - from);
        ends.fill(end, row - from, last - from);
        row = last;
      }
      for (; row < last; row++) {
        starts[row - from] = start;
        ends[row - from] = end;
      }
    }
    [this.next, this.start, this.end] = [next, start, end];
    return this.output;
  }
}
