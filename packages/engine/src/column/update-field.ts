import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import { operand, reference, unaliased, wrongArgument } from './expressions.js';

export function pathOf(name: string): readonly string[] {
  const parsed = reference(name);
  if (parsed.kind === 'name') return parsed.parts;
  throw wrongArgument("a field's name", name);
}

/** Sets the field at a path, or without a value drops it. */
export function updateField(given: Expression, [name, ...rest]: readonly string[], value?: Expression): Expression {
  const struct = unaliased(given);
  const inner =
    rest.length > 0 ? updateField({ kind: 'extract', child: struct, key: operand(name) }, rest, value) : value;
  const earlier =
    struct.kind === 'call' && struct.isInternal && struct.name === 'update_fields' ? struct.args : [struct];
  const args = [...earlier, operand((inner ? '+' : '-') + name), inner ? unaliased(inner) : operand(null)];
  return { kind: 'call', name: 'update_fields', isInternal: true, args };
}
