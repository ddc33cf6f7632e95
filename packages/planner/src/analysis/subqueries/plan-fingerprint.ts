import type { Attribute } from '../../plan/expression.js';
import type { LogicalPlan } from '../../plan/logical-plan.js';
import type { Source } from '../../plan/source.js';

const sourceKeys = new WeakMap<Source, string>();
let sourceCount = 0;

/** A query that names the same files twice lists them twice. */
function keyOf(source: Source): string {
  if (source.kind !== 'files') return String(sourceCount++);
  const files = source.files.map(({ path, size, modifiedMs }) => [path, size, modifiedMs]);
  return JSON.stringify([source.reference, source.schema, files]);
}

/** Text that is equal for plans that differ only in the ids of their columns and in where they were written. */
export function planFingerprint(plan: LogicalPlan, parameters: readonly Attribute[]): string {
  const numbers = new Map(parameters.map(({ id }, i) => [id, i]));
  return JSON.stringify(plan, (key, value) => {
    if (key === 'origin') return undefined;
    if (typeof value === 'bigint' || typeof value === 'number')
      return { n: Object.is(value, -0) ? '-0' : String(value) };
    if (value?.kind === 'column' || value?.kind === 'variable') {
      if (!numbers.has(value.id)) numbers.set(value.id, numbers.size);
      return [`#${numbers.get(value.id)}`];
    }
    if (value?.kind !== 'files' && value?.kind !== 'memory') return value;
    if (!sourceKeys.has(value)) sourceKeys.set(value, keyOf(value));
    return [`@${sourceKeys.get(value)}`];
  });
}
