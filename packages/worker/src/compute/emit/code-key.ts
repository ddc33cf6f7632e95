import type { Attribute, Expression } from '#planner/plan/expression';
import { fingerprint } from '#planner/plan/walk-expression';
import { typeName } from '#planner/types/data-type';

/** The same for expressions that can share compiled code, whichever query they are from. */
export function codeKey(expression: Expression, input: readonly Attribute[]): string {
  const columnKey = ({ id, type }: Attribute) => `#${input.findIndex((column) => column.id === id)} ${typeName(type)}`;
  return fingerprint(expression, columnKey);
}
