// A join that drops the probe rows without a match tells the scan beneath it which keys it has. The scan then skips row
// groups by their bounds, and decodes its other columns only for the rows that may match.
import type { HashJoin } from '#planner/physical/physical-plan';
import type { Expression } from '#planner/plan/expression';
import { columnsOf } from '#planner/plan/walk-expression';
import { isIntegral } from '#planner/types/data-type';
import { toLong } from '#planner/types/value';
import { createEvaluator } from '../../compute/evaluator.js';
import { dropNulls } from '../../keys/match-rows.js';
import type { ScanCondition } from '../../storage/tables/sieve.js';
import { keyLoops } from '../../wasm/key-loops.js';
import type { TaskContext } from '../task-context.js';
import { keepsUnmatched } from './join-side.js';
import type { JoinTable, KeySet } from './join-table.js';

/** A filter that passes more of a batch than this does not repay testing the keys twice. */
const USEFUL_SHARE = 0.6;
const MAX_RESTING_BATCHES = 32;

/** For a table that holds the whole build side. */
export function keyFiltersOf(node: HashJoin, table: JoinTable, task: TaskContext): ScanCondition[] {
  const side = node.build === 'left' ? 'right' : 'left';
  if (keepsUnmatched(node, side)) return [];
  return node.keys.flatMap((key, position) =>
    isSimple(key[side]) && !key.nullSafe ? [keyFilter(key[side], () => table.keySet(position), task)] : [],
  );
}

/** Whether it costs little to evaluate twice, and cannot raise an error for a row that would not reach the join. */
function isSimple(key: Expression): boolean {
  const isWidening = key.kind === 'cast' && key.type.kind === 'bigint' && isIntegral(key.child.type);
  return isWidening || key.kind === 'field' ? isSimple(key.child) : key.kind === 'column';
}

/** The keys are asked for only if the filter reaches a scan. */
function keyFilter(key: Expression, keySet: () => KeySet, task: TaskContext): ScanCondition {
  const columns = columnsOf([key]);
  const evaluator = createEvaluator(key, columns, task);
  const [ids, rows] = [task.heapBuffer(), task.heapBuffer()];
  let rest = 0;
  let nextRest = 1;
  return {
    columns,
    range() {
      const bounds = key.kind === 'column' ? keySet().bounds : undefined;
      return bounds && [toLong(bounds.least), toLong(bounds.greatest)];
    },
    select(batch) {
      const { length } = batch;
      if (rest-- > 0) return undefined;
      const [found, kept] = [ids.ints(length), rows.ints(length)];
      const values = evaluator.evaluate(batch);
      keySet().find(values, found);
      dropNulls(values, length, found);
      const count = keyLoops().selectFound(found.byteOffset, 0, length, kept.byteOffset, found.byteOffset);
      if (count <= USEFUL_SHARE * length) {
        nextRest = 1;
        return kept.subarray(0, count);
      }
      rest = nextRest;
      nextRest = Math.min(2 * nextRest, MAX_RESTING_BATCHES);
      return undefined;
    },
  };
}
