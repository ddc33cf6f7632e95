import type { PhysicalPlan, Stage } from '#planner/physical/physical-plan';
import { mapLocalInputs } from '#planner/physical/walk-stage';

/** The stage without what its tasks never look at: earlier stages' operators, and the lists of files. */
export const trimStage = (stage: Stage): Stage => ({ ...stage, root: trim(stage.root) });

function trim(node: PhysicalPlan): PhysicalPlan {
  if (node.kind === 'exchange')
    return { ...node, child: { kind: 'values', rows: [], output: node.child.output, partitions: 0 } };
  if (node.kind !== 'scan' || node.source.kind !== 'files') return mapLocalInputs(node, trim);
  const { source } = node;
  return { ...node, source: { ...source, reference: { ...source.reference, paths: [] }, files: [] } };
}
