import type { Attribute, Expression } from '#planner/plan/expression';
import { fingerprint, someNode } from '#planner/plan/walk-expression';
import { typeName } from '#planner/types/data-type';

/** Code that holds a longer array or map is not worth its key, nor its place in a cache. */
const MAX_ELEMENTS = 1024;

const isBulky = (node: Expression) =>
  node.kind === 'literal' && Array.isArray(node.value) && node.value.length > MAX_ELEMENTS;

/** The same for expressions that can share compiled code, whichever query they are from. */
export function codeKey(expression: Expression, input: readonly Attribute[]): string | undefined {
  if (someNode(expression, isBulky)) return undefined;
  const columnKey = ({ id, type }: Attribute) => `#${input.findIndex((column) => column.id === id)} ${typeName(type)}`;
  return fingerprint(expression, columnKey);
}
