// A join that drops the probe rows without a match tells the scan beneath it which keys it has. The scan then skips row
// groups by their bounds, and decodes its other columns only for the rows that may match.

import type { HashJoin } from '#planner/physical/physical-plan';
import type { Expression } from '#planner/plan/expression';
import { columnsOf } from '#planner/plan/walk-expression';
import { isIntegral } from '#planner/types/data-type';
import { toLong } from '#planner/types/value';
import type { Column } from '../../columns/column.js';
import { gatherValues } from '../../columns/gather.js';
import { fillNulls } from '../../columns/null-rows.js';
import { createEvaluator } from '../../compute/evaluator.js';
import type { ScanCondition } from '../../storage/tables/sieve.js';
import { keyLoops } from '../../wasm/key-loops.js';
import type { TaskContext } from '../task-context.js';
import { keepsUnmatched } from './join-side.js';
import type { JoinTable, KeySet } from './join-table.js';

/** A filter that passes more of a batch than this does not repay testing the keys twice. */
const USEFUL_SHARE = 0.6;
const MAX_RESTING_BATCHES = 32;
/** A dictionary that is larger beside a batch may have more entries than it will have rows. */
const MAX_ENTRIES_PER_ROW = 2;

/** For a table that holds the whole build side. */
export function keyFiltersOf(node: HashJoin, table: JoinTable, task: TaskContext): ScanCondition[] {
  const side = node.build === 'left' ? 'right' : 'left';
  if (keepsUnmatched(node, side)) return [];
  return node.keys.flatMap((key, position) =>
    isSimple(key[side]) && !key.nullSafe ? [whileUseful(keyFilter(key[side], () => table.keySet(position), task))] : [],
  );
}

/** Whether it costs little to evaluate twice, and cannot raise an error for a row that would not reach the join. */
function isSimple(key: Expression): boolean {
  const isWidening = key.kind === 'cast' && key.type.kind === 'bigint' && isIntegral(key.child.type);
  return isWidening || key.kind === 'field' ? isSimple(key.child) : key.kind === 'column';
}

/** Gives the way to write a negative number for each row that has no match. A dictionary's entries are judged once. */
function judgeOf(keySet: () => KeySet, task: TaskContext): (keys: Column, verdicts: Int32Array) => void {
  const buffer = task.heapBuffer();
  let known: { entries: Column; verdicts: Int32Array } | undefined;
  const judge = (keys: Column, verdicts: Int32Array) => {
    keySet().find(keys, verdicts);
    fillNulls(keys, keys.length, verdicts, -1);
  };
  return (keys, verdicts) => {
    const { encoding, length } = keys;
    if (encoding?.kind !== 'dictionary') return judge(keys, verdicts);
    const { entries, codes } = encoding;
    if (known?.entries !== entries) {
      if (entries.length > MAX_ENTRIES_PER_ROW * length) return judge(keys, verdicts);
      known = { entries, verdicts: buffer.ints(entries.length) };
      judge(entries, known.verdicts);
    }
    gatherValues(known.verdicts, 1, codes, length, verdicts, 0);
  };
}

/** The keys are asked for only if the filter reaches a scan. */
export function keyFilter(key: Expression, keySet: () => KeySet, task: TaskContext): ScanCondition {
  const columns = columnsOf([key]);
  const evaluator = createEvaluator(key, columns, task);
  const [ids, rows] = [task.heapBuffer(), task.heapBuffer()];
  const judge = judgeOf(keySet, task);
  return {
    columns,
    range() {
      const bounds = key.kind === 'column' ? keySet().bounds : undefined;
      return bounds && [toLong(bounds.least), toLong(bounds.greatest)];
    },
    select(batch) {
      const { length } = batch;
      const [found, kept] = [ids.ints(length), rows.ints(length)];
      judge(evaluator.evaluate(batch), found);
      return kept.subarray(0, keyLoops().selectFound(found.byteOffset, 0, length, kept.byteOffset, found.byteOffset));
    },
  };
}

/** Sets the filter aside, for longer each time, when it passes most of a batch. */
function whileUseful(filter: ScanCondition): ScanCondition {
  let rest = 0;
  let nextRest = 1;
  return {
    ...filter,
    select(batch) {
      if (rest-- > 0) return undefined;
      const kept = filter.select(batch);
      if (kept && kept.length <= USEFUL_SHARE * batch.length) {
        nextRest = 1;
        return kept;
      }
      rest = nextRest;
      nextRest = Math.min(2 * nextRest, MAX_RESTING_BATCHES);
      return undefined;
    },
  };
}
