import type { HashAggregate } from '#planner/physical/physical-plan';
import type { Attribute, Expression } from '#planner/plan/expression';
import { columnsOf } from '#planner/plan/walk-expression';
import type { Batch, Batches } from '../../columns/column.js';
import { Projection, pickColumns, positionsOf } from '../projection.js';
import type { TaskContext } from '../task-context.js';
import { PartialGroups } from './partial-aggregate.js';

/** One grouping set, or the input. Its batches are the keys that it has, then the states. */
interface Level {
  readonly columns: readonly Attribute[];
  /** Gives a set's batches the keys that it lacks. */
  readonly output?: Projection;
  /** None where it has all the keys of the level that feeds it. */
  readonly groups?: PartialGroups;
  readonly coarser: { readonly level: Level; readonly positions: readonly number[] }[];
}

/** Merges states for each grouping set, by just its own keys, from the groups of the narrowest set that has them all. */
export async function* rollUp(
  node: HashAggregate,
  sets: readonly (readonly Expression[])[],
  input: Batches,
  task: TaskContext,
): Batches {
  const levels = levelsOf(node, sets, task);
  for await (const batch of input) for (const states of handOn(levels[0], batch)) yield states;
  for (const level of levels) for (const states of level.groups?.finish() ?? []) yield* handOn(level, states);
}

/** The input, then each set after the one that feeds it. */
function levelsOf(node: HashAggregate, sets: readonly (readonly Expression[])[], task: TaskContext): Level[] {
  const { output: given } = node.child;
  const states = given.slice(given.length - node.aggregates.length);
  const levels: Level[] = [{ columns: given, coarser: [] }];
  for (const cells of sets.toSorted((a, b) => columnsOf(b).length - columnsOf(a).length)) {
    const keys = columnsOf(cells);
    const columns = [...keys, ...states];
    const finer = levels.findLast((each) => !positionsOf(keys, each.columns).includes(-1)) as Level;
    const groups = columns.length < finer.columns.length ? new PartialGroups({ ...node, keys }, task) : undefined;
    const level = { columns, output: new Projection([...cells, ...states], columns, task), groups, coarser: [] };
    finer.coarser.push({ level, positions: positionsOf(columns, finer.columns) });
    levels.push(level);
  }
  return levels;
}

function* handOn({ output, coarser }: Level, batch: Batch): Generator<Batch> {
  if (output) yield { length: batch.length, columns: output.evaluate(batch) };
  for (const { level, positions } of coarser) {
    const picked = pickColumns(batch, positions);
    for (const states of level.groups?.add(picked) ?? [picked]) yield* handOn(level, states);
  }
}
