import { internalError } from '#planner/errors';
import type { FunctionName } from '#planner/functions/registry';
import type { PhysicalNode } from '#planner/physical/physical-plan';
import type { WindowCall } from '#planner/plan/logical-plan';
import { BATCH_BYTES, rowsFitting } from '../../columns/batch-size.js';
import type { Batches } from '../../columns/column.js';
import { sliceBatch } from '../../columns/slice.js';
import type { TaskContext } from '../task-context.js';
import { Boundaries, NEW_PARTITION } from './boundaries.js';
import { FrameAggregate } from './frame-aggregate.js';
import { shiftedValue, valueInFrame } from './pick.js';
import { rankingKernels } from './ranking.js';
import { Segment } from './segment.js';
import { TapeDeck } from './tape.js';
import type { WindowContext, WindowFunction, WindowKernel } from './window-function.js';

/** Every window function, and the aggregates that have a quicker way over frames than their accumulators. */
const kernels: Partial<Record<string, WindowKernel>> = {
  ...rankingKernels,
  lag: shiftedValue,
  lead: shiftedValue,
  nth_value: valueInFrame(),
  first: valueInFrame(1),
  last: valueInFrame(-1),
} satisfies Record<FunctionName<'window'> | 'first' | 'last', WindowKernel>;

function createFunction(call: WindowCall, context: WindowContext): WindowFunction {
  if (call.filter || (call.distinct && call.call.name !== 'count'))
    throw internalError('A window function has FILTER, or DISTINCT without being a count.');
  return kernels[call.call.name]?.(call, context) ?? new FrameAggregate(call, context);
}

/** Gathers its sorted input into segments, each of which ends where the last partition of a batch starts. */
export async function* window(node: PhysicalNode<'window'>, input: Batches, task: TaskContext): Batches {
  const deck = new TapeDeck(task);
  const context = { input: node.child.output, orderBy: node.orderBy, deck };
  const functions = node.functions.map((call) => createFunction(call, context));
  const boundaries = new Boundaries(node, task);
  const segment = new Segment(node.child.output, deck);

  async function* finishSegment(): Batches {
    if (segment.length === 0) return;
    let rowBytes = 0;
    for (const each of functions) rowBytes += (await each.prepare?.(segment)) ?? 0;
    for await (const places of segment.places(rowsFitting(4 * BATCH_BYTES, rowBytes))) {
      const { length, columns } = places.rows;
      yield { length, columns: [...columns, ...functions.map((each) => each.evaluate(places))] };
    }
    deck.clear();
  }

  for await (const batch of input) {
    const marks = boundaries.mark(batch);
    const cut = marks.lastIndexOf(NEW_PARTITION);
    if (cut > 0) segment.add(sliceBatch(batch, 0, cut), marks.subarray(0, cut));
    if (cut >= 0) yield* finishSegment();
    const rest = Math.max(cut, 0);
    segment.add(sliceBatch(batch, rest, batch.length), marks.subarray(rest));
  }
  yield* finishSegment();
}
