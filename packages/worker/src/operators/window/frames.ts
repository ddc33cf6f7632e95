import type { Expression, SortKey } from '#planner/plan/expression';
import type { FrameBound, WindowFrame } from '#planner/plan/logical-plan';
import { type Column, isValid } from '../../columns/column.js';
import { createEvaluator, type Evaluator } from '../../compute/evaluator.js';
import { compareRows } from '../../keys/compare-rows.js';
import { newSpans, type Places, type Segment, type Spans } from './segment.js';
import type { Tape } from './tape.js';
import type { WindowContext } from './window-function.js';

type Side = keyof Spans;

/** Finds each row's frame. */
export class Frames {
  private readonly spans = newSpans();
  private readonly keys: { readonly evaluator: Evaluator; readonly tape: Tape } | undefined;
  private readonly searches: Partial<Record<Side, RangeSearch>> = {};

  constructor(
    private readonly frame: WindowFrame,
    context: WindowContext,
  ) {
    const { input, orderBy, deck } = context;
    for (const [side, bound] of [
      ['starts', frame.start],
      ['ends', frame.end],
    ] as const) {
      if (bound.kind !== 'range') continue;
      const [{ expression }] = orderBy;
      this.keys ??= { evaluator: createEvaluator(expression, input, deck.task), tape: deck.create([expression]) };
      this.searches[side] = new RangeSearch(bound.value, side, this.keys.tape, context);
    }
  }

  async prepare(segment: Segment): Promise<void> {
    if (!this.keys) return;
    const { evaluator, tape } = this.keys;
    for await (const rows of segment.batches())
      tape.append({ length: rows.length, columns: [evaluator.evaluate(rows)] });
  }

  /** The frames of the next rows of a pass, borrowed until the next call. */
  of(places: Places): Spans {
    const { starts, ends } = this.spans;
    this.find(this.frame.start, 'starts', places);
    this.find(this.frame.end, 'ends', places);
    for (let i = 0; i < places.rows.length; i++) if (ends[i] < starts[i]) ends[i] = starts[i];
    return this.spans;
  }

  private find(bound: FrameBound, side: Side, places: Places): void {
    const { rows, first, partitions, peers } = places;
    const target = this.spans[side];
    if (bound.kind === 'range') this.searches[side]?.find(places, target);
    else if (bound.kind === 'unbounded') target.set(partitions[side].subarray(0, rows.length));
    else if (this.frame.unit === 'range') target.set(peers[side].subarray(0, rows.length));
    else {
      const shift = first + (bound.kind === 'rows' ? bound.offset : 0) + (side === 'ends' ? 1 : 0);
      const { starts, ends } = partitions;
      for (let i = 0; i < rows.length; i++) target[i] = Math.max(starts[i], Math.min(ends[i], i + shift));
    }
  }
}

/** One end of a RANGE frame with an offset. As in Spark it only moves forward, so a pass takes linear time. */
class RangeSearch {
  private readonly values: Evaluator;
  private readonly order: SortKey;
  private position = 0;

  constructor(
    value: Expression,
    private readonly side: Side,
    private readonly keys: Tape,
    { input, orderBy, deck }: WindowContext,
  ) {
    this.values = createEvaluator(value, input, deck.task);
    this.order = orderBy[0];
  }

  find({ rows, first, partitions }: Places, target: Int32Array): void {
    const values = this.values.evaluate(rows);
    const passesEqualKeys = this.side === 'ends';
    let position = first === 0 ? 0 : this.position;
    let page = this.keys.pageAt(position);
    for (let i = 0; i < rows.length; i++) {
      for (position = Math.max(position, partitions.starts[i]); position < partitions.ends[i]; position++) {
        if (position >= page.end) page = this.keys.pageAt(position);
        const order = this.compare(page.rows.columns[0], position - page.start, values, i);
        if (order > 0 || (order === 0 && !passesEqualKeys)) break;
      }
      target[i] = position;
    }
    this.position = position;
  }

  private compare(a: Column, i: number, b: Column, j: number): number {
    const reversed = isValid(a, i) && isValid(b, j) ? this.order.descending : !this.order.nullsFirst;
    return reversed ? compareRows(b, j, a, i) : compareRows(a, i, b, j);
  }
}
