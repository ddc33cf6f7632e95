import /* defer */ * as operatorText from '#planner/physical/describe-operator';
import /* defer */ * as planText from '#planner/physical/explain-stages';
import type { PhysicalPlan } from '#planner/physical/physical-plan';
import { localInputsOf } from '#planner/physical/walk-stage';
import { MAX_EXAMPLES } from '#worker/entry/tasks';
import type { JobObservation } from '../../backend/job-recorder.js';
import { type JobWarning, type OperatorMetrics, type StageMetrics, sumTotals } from '../../backend/metrics.js';
import type { LocalJob } from '../local-job.js';
import type { PlannedQuery } from '../plan-query.js';
import type { StageRun } from './stage-run.js';
import type { TaskRecord } from './task-record.js';

const sum = <Item>(items: Iterable<Item>, amount: (item: Item) => number) =>
  [...items].reduce((total, item) => total + amount(item), 0);

/** Progress, metrics and warnings, worked out from the records of a query's tasks. */
export function observe(planned: PlannedQuery, runs: () => readonly StageRun[], job: LocalJob): JobObservation {
  const jobStart = job.control.recorder.start;
  /** A lost attempt's rows are read again, so they do not count. */
  const counted = () => runs().flatMap(({ records }) => records.filter(({ live, result }) => live ?? result));
  const total = (counter: string) => sum(counted(), ({ counters }) => counters[counter] ?? 0);
  const examples = (counter: string) => {
    const inOrder = counted().sort((a, b) => a.partition - b.partition);
    return [...new Set(inOrder.flatMap((record) => record.examples[counter] ?? []))].slice(0, MAX_EXAMPLES);
  };
  return {
    progress() {
      const records = counted();
      return {
        tasksDone: sum(runs(), ({ tasksDone }) => tasksDone),
        tasksTotal: sum(runs(), ({ stage }) => stage.partitions),
        rowsRead: sum(records, (record) => record.read('rowsRead')),
        bytesRead: sum(records, (record) => record.read('bytesRead')),
        bytesTotal: sum(planned.scans.values(), ({ bytes }) => bytes),
      };
    },
    stages: () => runs().map((run) => stageMetrics(run, jobStart)),
    warnings: () => [
      ...warning('NOT_CACHED', job.resultsNotCached, 'Results not cached for lack of room within memoryLimit'),
      ...warning('CORRUPT_FILES', total('corruptFiles'), 'Damaged or missing files whose remaining rows were left out'),
      ...warning(
        'MALFORMED_RECORDS',
        total('malformedRecords'),
        'Malformed records dropped or read with NULLs',
        examples('malformedRecords'),
      ),
      ...warning(
        'GUESSED_LAYOUT',
        total('assumptions'),
        'Guesses about files that leave doubt',
        examples('assumptions'),
      ),
      ...warning('TRUNCATED_TIMES', total('truncatedTimes'), 'Times whose digits below a microsecond were dropped'),
      ...warning('TOTAL_ROW', total('totalRows'), 'Files whose last row looks like totals, and is read as data'),
      ...warning('GUESSED_ENCODING', total('westernParts'), 'Parts of files read as Windows-1252, not being UTF-8'),
      ...warning('FORMULA_CELLS', total('formulaCells'), 'Text cells that a spreadsheet would run as formulas'),
      ...warning(
        'WORKER_LOST',
        sum(runs(), ({ workersLost }) => workersLost),
        'Tasks run again after their worker died',
      ),
    ],
    explain() {
      const records = new Map(runs().map(({ stage, records }) => [stage.id, records]));
      const stages = runs().map(({ stage }) => stage);
      return planText.explainStages(stages, (stageId, index) => measured(records.get(stageId) ?? [], index));
    },
  };
}

const warning = (
  code: JobWarning['code'],
  count: number,
  what: string,
  examples: readonly string[] = [],
): JobWarning[] => (count > 0 ? [{ code, count, message: [`${what}: ${count}.`, ...examples].join('\n  ') }] : []);

function measured(records: readonly TaskRecord[], index: number) {
  const all = records.flatMap(({ result }) => result?.operators?.[index] ?? []);
  const path = [...new Set(all.flatMap((each) => each.path ?? []))].join(' or ');
  return { rows: sum(all, ({ rows }) => rows), ms: sum(all, ({ ms }) => ms), ...(path && { path }) };
}

function stageMetrics({ stage, records }: StageRun, jobStart: number): StageMetrics {
  const { id, inputs, partitions, root } = stage;
  const tasks = records.flatMap((record) => record.metrics(jobStart) ?? []);
  const operators: OperatorMetrics[] = [];
  const visit = (node: PhysicalPlan, depth: number): number => {
    const index = operators.length++;
    const { ms, ...figures } = measured(records, index);
    const inputMs = sum(localInputsOf(node), (input) => visit(input, depth + 1));
    operators[index] = { ...operatorText.describeOperator(node), depth, ...figures, busyMs: Math.max(0, ms - inputMs) };
    return ms;
  };
  visit(root, 0);
  const { bytesRead, busyMs } = sumTotals(tasks);
  const totals = { ...sumTotals(tasks.filter(({ finished }) => finished)), bytesRead, busyMs };
  return { id, inputs, partitions, ...totals, tasks, operators };
}
