import type { Expression } from '../plan/expression.js';
import type { AggregateCall } from '../plan/logical-plan.js';
import type { PhysicalPlan } from './physical-plan.js';

/** The inputs that run in the node's own task. An exchange has none: its child belongs to another stage. */
export function localInputsOf(node: PhysicalPlan): readonly PhysicalPlan[] {
  switch (node.kind) {
    case 'scan':
    case 'range':
    case 'values':
    case 'exchange':
      return [];
    case 'hashJoin':
      return [node.left, node.right];
    case 'union':
      return node.children;
    default:
      return [node.child];
  }
}

export function mapLocalInputs(node: PhysicalPlan, map: (input: PhysicalPlan) => PhysicalPlan): PhysicalPlan {
  switch (node.kind) {
    case 'scan':
    case 'range':
    case 'values':
    case 'exchange':
      return node;
    case 'hashJoin':
      return { ...node, left: map(node.left), right: map(node.right) };
    case 'union':
      return { ...node, children: node.children.map(map) };
    default:
      return { ...node, child: map(node.child) };
  }
}

/** What the operator itself evaluates. The keys of a hash exchange are its writer's. */
export function expressionsOf(node: PhysicalPlan): readonly Expression[] {
  const ofCall = ({ call, filter }: AggregateCall) => (filter ? [call, filter] : [call]);
  switch (node.kind) {
    case 'range':
    case 'limit':
    case 'union':
    case 'coalesce':
    case 'exchange':
      return [];
    case 'scan':
      return node.filters;
    case 'values':
      return node.rows.flat();
    case 'project':
      return node.expressions;
    case 'filter':
      return [node.condition];
    case 'generate':
      return [node.collection];
    case 'expand':
      return node.projections.flat();
    case 'hashAggregate':
      return [...node.keys, ...node.aggregates.flatMap(ofCall)];
    case 'sort':
    case 'sortRuns':
    case 'topN':
      return node.order.map(({ expression }) => expression);
    case 'groupTop':
      return [...node.keys, node.order.expression];
    case 'window': {
      const bounds = node.functions.flatMap(({ frame }) => [frame.start, frame.end]);
      return [
        ...node.partitionBy,
        ...node.orderBy.map(({ expression }) => expression),
        ...node.functions.flatMap(ofCall),
        ...bounds.flatMap((bound) => (bound.kind === 'range' ? [bound.value] : [])),
      ];
    }
    case 'hashJoin': {
      const { keys, residual, membership } = node;
      const pairs = [...keys, ...(membership ? [membership] : [])];
      return [...pairs.flatMap(({ left, right }) => [left, right].flat()), ...(residual ? [residual] : [])];
    }
  }
}

/** The operators of one stage, each before its inputs. */
export function operatorsOf(root: PhysicalPlan): PhysicalPlan[] {
  const found: PhysicalPlan[] = [];
  const visit = (node: PhysicalPlan) => {
    found.push(node);
    localInputsOf(node).forEach(visit);
  };
  visit(root);
  return found;
}

export function partitionCountOf(node: PhysicalPlan): number {
  switch (node.kind) {
    case 'scan':
    case 'range':
    case 'values':
    case 'coalesce':
      return node.partitions;
    case 'exchange':
      return node.partitions ?? ('count' in node.partitioning ? node.partitioning.count : 1);
    case 'hashJoin':
      return partitionCountOf(node.build === 'left' ? node.right : node.left);
    case 'union':
      return node.childPartitions.reduce((sum, count) => sum + count, 0);
    default:
      return partitionCountOf(node.child);
  }
}
