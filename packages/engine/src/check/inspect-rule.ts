// What can be told from a rule's syntax. None of it looks inside a subquery.
import { sameName } from '#planner/analysis/relation';
import { findFunction } from '#planner/functions/registry';
import type { UnresolvedExpression as Expression, UnresolvedCall } from '#planner/plan/unresolved-expression';
import { mapUnresolvedExpression } from '#planner/plan/walk-unresolved';
import type { Schema } from '#planner/types/data-type';
import type { Catalog } from '../api/catalog.js';

export const mapChildren = (node: Expression, expression: (child: Expression) => Expression) =>
  mapUnresolvedExpression(node, { plan: (plan) => plan, expression });

/** The nodes that pass `test`, which is also given the lambda variables that are in scope there. */
function nodesWhere(root: Expression, test: (node: Expression, variables: readonly string[]) => boolean) {
  const found: Expression[] = [];
  const visit = (node: Expression, variables: readonly string[]): Expression => {
    if (test(node, variables)) found.push(node);
    const inside = node.kind === 'lambda' ? [...variables, ...node.parameters] : variables;
    return mapChildren(node, (child) => visit(child, inside));
  };
  visit(root, []);
  return found;
}

const callsWhere = (root: Expression, test: (call: UnresolvedCall) => boolean) =>
  nodesWhere(root, (node) => node.kind === 'call' && test(node)) as UnresolvedCall[];

const signatureOf = ({ name, javascript }: UnresolvedCall, { userFunctions }: Catalog) =>
  javascript ? undefined : (userFunctions.get(name) ?? findFunction(name)?.signature);

export function columnsRead(root: Expression, schema: Schema): string[] {
  const names = nodesWhere(
    root,
    (node, variables) => node.kind === 'name' && !variables.some((variable) => sameName(variable, node.parts[0])),
  ).flatMap((node) => schema.find(({ name }) => node.kind === 'name' && sameName(name, node.parts[0]))?.name ?? []);
  return [...new Set(names)];
}

/** Windows and subqueries may shuffle the rows. */
export const reorders = (root: Expression) =>
  nodesWhere(root, (node) => 'query' in node || (node.kind === 'call' && node.over !== undefined)).length > 0;

export const aggregatesIn = (root: Expression, catalog: Catalog) =>
  callsWhere(root, (call) => {
    const signature = signatureOf(call, catalog);
    return !call.over && (signature?.role === 'lowered' ? signature.to : signature?.role) === 'aggregate';
  });

/** The calls that may answer differently each time. */
export const volatileCalls = (root: Expression, catalog: Catalog) =>
  callsWhere(root, (call) => {
    const signature = signatureOf(call, catalog);
    return signature?.role === 'scalar' ? signature.volatile === true : call.javascript?.deterministic === false;
  });

/** An expression as it was written, or for one that a program built, in outline. */
export function textOf(node: Expression): string {
  if (node.origin) return node.origin.source.text.slice(node.origin.start, node.origin.end);
  if (node.kind === 'call')
    return `${node.name}(${node.distinct ? 'DISTINCT ' : ''}${node.args.map(textOf).join(', ')})`;
  if (node.kind === 'literal') return String(node.value);
  return node.kind === 'name' ? node.parts.join('.') : node.kind === 'star' ? '*' : '…';
}
