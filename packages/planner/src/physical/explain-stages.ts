import { describeOperator } from './describe-operator.js';
import type { PhysicalPlan, Stage } from './physical-plan.js';
import { localInputsOf } from './walk-stage.js';

/** What an operator did, summed over its stage's tasks. Its time includes its inputs'. */
export interface Measured {
  readonly rows: number;
  readonly ms: number;
  readonly path?: string;
}

/** `index` is the operator's place in `operatorsOf(stage.root)`. */
export type MetricsLookup = (stageId: number, index: number) => Measured | undefined;

/** The stages in the order in which they run, each as a tree of operators whose rows flow upwards. */
export function explainStages(stages: readonly Stage[], metrics?: MetricsLookup): string {
  return stages.map((stage) => explainStage(stage, metrics)).join('\n\n');
}

function explainStage(stage: Stage, metrics: MetricsLookup | undefined): string {
  const partitions = `${stage.partitions} partition${stage.partitions === 1 ? '' : 's'}`;
  const lines = [`Stage ${stage.id} (${partitions})${stage.partitioning ? '' : ': result'}`];
  const visit = (node: PhysicalPlan, depth: number): number => {
    const line = lines.push('') - 1;
    const measured = metrics?.(stage.id, line - 1);
    const inputMs = localInputsOf(node).reduce((sum, input) => sum + visit(input, depth + 1), 0);
    const { name, details } = describeOperator(node);
    lines[line] =
      `${'  '.repeat(depth)}${name} ${details}`.trimEnd() +
      (measured ? showMeasured(measured, inputMs, node.estimatedRows) : '');
    return measured?.ms ?? inputMs;
  };
  visit(stage.root, 1);
  return lines.join('\n');
}

function showMeasured({ rows, ms, path }: Measured, inputMs: number, estimatedRows: number | undefined): string {
  const estimated = estimatedRows === undefined ? '' : `, estimated=${Math.round(estimatedRows)}`;
  const own = Math.max(0, ms - inputMs).toFixed(1);
  return `  (rows=${rows}${estimated}, time=${own} ms${path ? `, path=${path}` : ''})`;
}
