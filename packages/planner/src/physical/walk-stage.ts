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
      return 'count' in node.partitioning ? node.partitioning.count : 1;
    case 'hashJoin':
      return partitionCountOf(node.build === 'left' ? node.right : node.left);
    case 'union':
      return node.childPartitions.reduce((sum, count) => sum + count, 0);
    default:
      return partitionCountOf(node.child);
  }
}
