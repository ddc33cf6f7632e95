import type { WindowCall } from '#planner/plan/logical-plan';
import { INT } from '#planner/types/data-type';
import { BATCH_ROWS, type Column } from '../../columns/column.js';
import type { Reservation } from '../../memory/task-memory.js';
import { Projection } from '../projection.js';
import { type Emit, FrameFolder } from './frame-folder.js';
import { Frames } from './frames.js';
import { newSpans, type Places, type Segment } from './segment.js';
import { slide, sliderOf } from './sliders.js';
import type { Tape } from './tape.js';
import { largestRowBytes, type WindowContext, type WindowFunction } from './window-function.js';

/** Any aggregate function over any frame. Rows that share a frame, as peers and whole partitions do, share its result. */
export class FrameAggregate implements WindowFunction {
  private readonly projection: Projection;
  private readonly frames: Frames;
  private readonly folder: FrameFolder;
  private readonly memory: Reservation;
  private readonly args: Tape;
  /** The start and end of each distinct frame, and its result. */
  private readonly distinctFrames: Tape;
  private readonly results: Tape;
  /** For each row, the index of its frame. */
  private readonly frameOfRow: Tape;
  private readonly distinct = newSpans();
  private readonly indexes = new Int32Array(BATCH_ROWS);

  constructor(
    private readonly window: WindowCall,
    private readonly context: WindowContext,
  ) {
    const { call, frame } = window;
    const { input, deck } = context;
    this.projection = new Projection(call.args, input, deck.task);
    this.frames = new Frames(frame, context);
    this.memory = deck.task.memory.reserve();
    this.args = deck.create(call.args);
    this.distinctFrames = deck.create([{ type: INT }, { type: INT }]);
    this.results = deck.create([call]);
    this.frameOfRow = deck.create([{ type: INT }]);
    this.folder = new FrameFolder(call, this.args, this.distinctFrames, deck.task);
  }

  async prepare(segment: Segment): Promise<number> {
    await this.frames.prepare(segment);
    const last = { start: -1, end: -1 };
    for await (const places of segment.places()) {
      this.args.append({ length: places.rows.length, columns: this.projection.evaluate(places.rows) });
      this.addFrames(places, last);
    }
    let largest = 0;
    const emit: Emit = (results) => {
      this.results.append({ length: results.length, columns: [results] });
      largest = Math.max(largest, largestRowBytes(results));
    };
    const slider = sliderOf(this.window, this.args, this.memory);
    if (slider) await slide(slider, this.window, this.distinctFrames, emit, this.context.deck.task);
    else await this.folder.fold(emit);
    this.memory.resize(0);
    return largest;
  }

  evaluate({ first, rows }: Places): Column {
    this.frameOfRow.copyInts(first, first + rows.length, this.indexes);
    return this.results.gather(this.indexes, rows.length).columns[0];
  }

  private addFrames(places: Places, last: { start: number; end: number }): void {
    const { starts, ends } = this.frames.of(places);
    const { distinct, indexes } = this;
    const known = this.distinctFrames.length;
    let count = 0;
    for (let i = 0; i < places.rows.length; i++) {
      if (starts[i] !== last.start || ends[i] !== last.end) {
        last.start = starts[i];
        last.end = ends[i];
        distinct.starts[count] = last.start;
        distinct.ends[count++] = last.end;
      }
      indexes[i] = known + count - 1;
    }
    this.distinctFrames.appendInts(count, distinct.starts, distinct.ends);
    this.frameOfRow.appendInts(places.rows.length, indexes);
  }
}
