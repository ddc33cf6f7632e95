import type { LogicalPlan, Scan } from '../plan/logical-plan.js';
import { inputsOf } from '../plan/walk-plan.js';
import type { Schema } from '../types/data-type.js';
import { estimateRows } from './estimate-plan.js';
import { rowBytes, storedRows } from './type-sizes.js';

const hasFixedSize = ({ type }: Schema[number]) =>
  !['string', 'binary', 'variant', 'array', 'map', 'struct'].includes(type.kind);

/** The guessed bytes of a row's columns of fixed size, and of the others. */
function splitRowBytes(fields: Schema) {
  const fixed = rowBytes(fields.filter(hasFixedSize));
  return { fixed, varying: rowBytes(fields) - fixed };
}

/** How many times longer than guessed a scan's strings and collections must be, to fill files of their size. */
function scanStretch(scan: Scan): number {
  if (scan.source.kind === 'memory') return 1;
  if (scan.source.kind === 'shared') return stretchOf(scan.source.plan);
  const { fixed, varying } = splitRowBytes(scan.source.schema);
  const stored = scan.source.files.reduce((sum, { size }) => sum + size, 0) / storedRows(scan.source);
  return varying > 0 && Number.isFinite(stored) ? Math.max(1, (stored - fixed) / varying) : 1;
}

const knownStretches = new WeakMap<LogicalPlan, number>();

function stretchOf(plan: LogicalPlan): number {
  const stretch =
    knownStretches.get(plan) ??
    (plan.kind === 'scan'
      ? scanStretch(plan)
      : inputsOf(plan).reduce((most, each) => Math.max(most, stretchOf(each)), 1));
  knownStretches.set(plan, stretch);
  return stretch;
}

/** The bytes that the plan's rows would take in memory. */
export function estimateBytes(plan: LogicalPlan): number {
  const { fixed, varying } = splitRowBytes(plan.output);
  return estimateRows(plan) * (fixed + varying * stretchOf(plan));
}
