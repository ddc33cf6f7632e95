import { estimateRows } from '../estimates/estimate-plan.js';
import { newAttribute } from '../plan/expression.js';
import type { LogicalPlan, Repartition, Scan } from '../plan/logical-plan.js';
import { isSharedScan, type SharedScan } from '../plan/shared-plan.js';
import type { PhysicalPlan, PhysicalScan, Stage } from './physical-plan.js';
import { planAggregate } from './plan-aggregate.js';
import { chooseJoinMethods, planJoin } from './plan-join.js';
import { planLimit, planSort, planWindow, withoutSortColumns } from './plan-order.js';
import { settleOrder } from './settle-order.js';
import { type PlanningOptions, StagePlanner } from './stage-planner.js';
import { partitionCountOf } from './walk-stage.js';

export type { PlanningOptions };

/** Cuts a plan into stages, each after those that it reads. A stage's `id` is its index, and the last is the result. */
export function planStages(plan: LogicalPlan, options: PlanningOptions): Stage[] {
  const planner = new StagePlanner(options);
  planner.addStage(planNode(settleOrder(chooseJoinMethods(plan, planner), options.site), planner));
  return planner.stages;
}

const planNode = (node: LogicalPlan, planner: StagePlanner): PhysicalPlan => ({
  ...planOperator(node, planner),
  estimatedRows: estimateRows(node),
});

function planOperator(node: LogicalPlan, planner: StagePlanner): PhysicalPlan {
  const plan = (input: LogicalPlan) => planNode(input, planner);
  switch (node.kind) {
    case 'scan':
      return isSharedScan(node) ? planSharedScan(node, planner) : planScan(node, planner);
    case 'range':
      return { ...node, partitions: node.partitions ?? planner.inputPartitions(node) };
    case 'values':
      // A SELECT without FROM has nothing to share out.
      return { ...node, partitions: node.output.length === 0 ? 1 : (planner.options.partitions ?? 1) };
    case 'project':
      return { ...node, child: plan(withoutSortColumns(node)) };
    case 'filter':
    case 'generate':
      return { ...node, child: plan(node.child) };
    case 'expand':
      return { ...node, child: plan(node.child), byRow: true };
    case 'aggregate':
      return planAggregate(node, plan(node.child), planner);
    case 'window':
      return planWindow(node, plan(node.child), planner);
    case 'sort':
      return planSort(node, plan(node.child), planner);
    case 'limit':
      return planLimit(node, plan, planner);
    case 'join':
      return planJoin(node, plan(node.left), plan(node.right), planner);
    case 'union': {
      const children = node.children.map(plan);
      return { ...node, children, childPartitions: children.map(partitionCountOf) };
    }
    case 'repartition':
      return planRepartition(node, plan(node.child), planner);
  }
}

function planScan(node: Scan, planner: StagePlanner): PhysicalScan {
  const scan = { ...node, scanId: planner.nextScanId() };
  const partitions =
    node.source.kind === 'files' ? planner.options.scanPartitions(scan) : planner.inputPartitions(node);
  return { ...scan, partitions: Math.max(1, partitions) };
}

function planSharedScan({ source, output }: SharedScan, planner: StagePlanner): PhysicalPlan {
  const stored = planner.shared.get(source) ?? planner.exchange(planNode(source.plan, planner), { kind: 'shared' });
  planner.shared.set(source, stored);
  const wanted = new Map(output.map((column) => [column.name, column]));
  const columns = source.schema.map((field) => wanted.get(field.name) ?? newAttribute(field));
  const partitions = Math.min(partitionCountOf(stored.child), planner.shufflePartitions([source.plan], [stored.child]));
  const child = { ...stored, output: columns, partitions };
  const isWhole = columns.length === output.length && columns.every((column, i) => column === output[i]);
  return isWhole ? child : { kind: 'project', child, expressions: output, output };
}

function planRepartition(node: Repartition, child: PhysicalPlan, planner: StagePlanner): PhysicalPlan {
  const { keys, output } = node;
  const count = node.count ?? planner.shufflePartitions([node.child], [child]);
  if (node.shuffle) {
    const exchange = planner.exchange(
      child,
      keys.length > 0 ? { kind: 'hash', keys, count } : { kind: 'roundRobin', count },
    );
    return { ...exchange, isFixed: true };
  }
  const childPartitions = partitionCountOf(child);
  return count < childPartitions ? { kind: 'coalesce', child, childPartitions, partitions: count, output } : child;
}
