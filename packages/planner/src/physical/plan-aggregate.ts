import { stateTypeOf } from '../functions/aggregate-state.js';
import { type Expression, newAttribute } from '../plan/expression.js';
import type { Aggregate } from '../plan/logical-plan.js';
import type { HashAggregate, PhysicalPlan } from './physical-plan.js';

/** Into about this many buckets, over all its partitions, an aggregation's exchange cuts the keys. */
const BUCKETS = 32;

/** Buckets are merged one at a time, which keeps the final tables small without making tasks of them. */
export const bucketsFor = (partitions: number) => Math.ceil(BUCKETS / partitions);

/** A partial aggregation, an exchange on its keys, and a final one. DISTINCT must have been expanded. */
export function planAggregate(
  { keys, aggregates, output }: Aggregate,
  child: PhysicalPlan,
  exchange: (partial: PhysicalPlan, keys: readonly Expression[]) => PhysicalPlan,
): HashAggregate {
  const node = { kind: 'hashAggregate', keys, aggregates, output, child } as const;
  const keyColumns = output.slice(0, keys.length).map(newAttribute);
  const states = aggregates.map(({ call }) =>
    newAttribute({ name: call.name, type: stateTypeOf(call), nullable: true }),
  );
  const partial: HashAggregate = { ...node, phase: 'partial', output: [...keyColumns, ...states] };
  return { ...node, phase: 'final', keys: keyColumns, child: exchange(partial, keyColumns) };
}
