import type { PhysicalPlan, Stage } from '#planner/physical/physical-plan';

/** The stage without what its tasks never look at: earlier stages' operators, and the lists of files. */
export const trimStage = (stage: Stage): Stage => ({ ...stage, root: trim(stage.root) });

function trim(node: PhysicalPlan): PhysicalPlan {
  switch (node.kind) {
    case 'range':
    case 'values':
      return node;
    case 'scan': {
      const { source } = node;
      if (source.kind === 'memory') return node;
      return { ...node, source: { ...source, reference: { ...source.reference, paths: [] }, files: [] } };
    }
    case 'exchange':
      return { ...node, child: { kind: 'values', rows: [], output: node.child.output, partitions: 0 } };
    case 'hashJoin':
      return { ...node, left: trim(node.left), right: trim(node.right) };
    case 'union':
      return { ...node, children: node.children.map(trim) };
    default:
      return { ...node, child: trim(node.child) };
  }
}
