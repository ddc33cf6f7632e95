import { pathSteps } from '../literals/variant-path.js';
import type { Call, Expression, Variable } from '../plan/expression.js';
import type { Generate, LogicalPlan } from '../plan/logical-plan.js';
import { childrenOf, fingerprint } from '../plan/walk-expression.js';
import { expressionsOf, inputsOf } from '../plan/walk-plan.js';

/**
 * The part of a value that is read: all of it, these fields of a struct by position, or these keys of a variant. Of an
 * array, it describes each element.
 */
export type Demand = 'all' | ReadonlyMap<number | string, Demand>;

export const NO_FIELDS: Demand = new Map();

/** How a function reads its first argument, when it need not read all of it. */
export interface Access {
  /** The lambda argument, and its parameter, that receives the elements. */
  readonly element?: readonly [argument: number, parameter: number];
  /** What of the argument the result is made of, unchanged. */
  readonly gives?: 'element' | 'array';
}

const ARRAY_ACCESS: ReadonlyMap<string, Access> = new Map<string, Access>([
  ['transform', { element: [1, 0] }],
  ['forall', { element: [1, 0] }],
  ['exists', { element: [1, 0] }],
  ['filter', { element: [1, 0], gives: 'array' }],
  ['aggregate', { element: [2, 1] }],
  ['[]', { gives: 'element' }],
  ['element_at', { gives: 'element' }],
  ['get', { gives: 'element' }],
  ['array_size', {}],
]);

export function accessOf({ name, args }: Call): Access | undefined {
  if (name === 'isnull' || name === 'isnotnull' || name === 'is_variant_null') return {};
  return args[0]?.type.kind === 'array' ? ARRAY_ACCESS.get(name) : undefined;
}

export function elementParameter({ args }: Call, { element }: Access): Variable | undefined {
  const receiver = element && args[element[0]];
  return element && receiver?.kind === 'lambda' ? receiver.parameters[element[1]] : undefined;
}

/** The columns that a generator makes of each element, without the position. */
export const elementColumns = ({ output, kept, position }: Generate) => output.slice(kept.length + Number(position));

/** The keys by which a call's result is reached from its variant. */
function keysOf(node: Expression): string[] | undefined {
  if (node.kind !== 'call') return undefined;
  if (node.name === 'variant_elements') return [];
  const path = node.name === 'variant_get' && node.args[1].kind === 'literal' ? node.args[1].value : null;
  return typeof path === 'string' ? pathSteps(path)?.filter((step) => typeof step === 'string') : undefined;
}

export const isParsing = (node: Expression) => node.kind === 'call' && node.name === 'parse_json';

function merge(a: Demand, b: Demand): Demand {
  if (a === 'all' || b === 'all') return 'all';
  const merged = new Map(a);
  for (const [ordinal, demand] of b) merged.set(ordinal, merge(a.get(ordinal) ?? NO_FIELDS, demand));
  return merged;
}

/**
 * What the plan reads of each column and lambda parameter, by id, and of each `parse_json`, by fingerprint, so that equal
 * calls stay equal. One that is absent is not read at all.
 */
export function demandsOf(plan: LogicalPlan): ReadonlyMap<number | string, Demand> {
  const demands = new Map<number | string, Demand>();
  const demandOn = ({ id }: { id: number }) => demands.get(id) ?? NO_FIELDS;
  const readAll = (node: Expression) => read(node, 'all');

  function read(node: Expression, demand: Demand): void {
    if (node.kind === 'column' || node.kind === 'variable') {
      demands.set(node.id, merge(demandOn(node), demand));
      return;
    }
    if (isParsing(node)) demands.set(fingerprint(node), merge(demands.get(fingerprint(node)) ?? NO_FIELDS, demand));
    const access = node.kind === 'call' && accessOf(node);
    const keys = keysOf(node);
    if (node.kind === 'field') read(node.child, new Map([[node.ordinal, demand]]));
    else if (keys)
      read(
        childrenOf(node)[0],
        keys.reduceRight<Demand>((inner, key) => new Map([[key, inner]]), demand),
      );
    else if (!access) childrenOf(node).forEach(readAll);
    else {
      node.args.slice(1).forEach(readAll);
      const parameter = elementParameter(node, access);
      read(node.args[0], merge(access.gives ? demand : NO_FIELDS, parameter ? demandOn(parameter) : NO_FIELDS));
    }
  }

  function visit(node: LogicalPlan): void {
    if (node.kind === 'project') {
      for (const [i, expression] of node.expressions.entries()) read(expression, demandOn(node.output[i]));
    } else if (node.kind === 'generate' && node.collection.type.kind === 'array') {
      const columns = elementColumns(node);
      const fields = columns.flatMap((column, i) => (demands.has(column.id) ? [[i, demandOn(column)] as const] : []));
      read(node.collection, node.spread ? new Map(fields) : demandOn(columns[0]));
    } else {
      expressionsOf(node).forEach(readAll);
      if (node.kind === 'union') for (const child of node.children) child.output.forEach(readAll);
    }
    inputsOf(node).forEach(visit);
  }

  plan.output.forEach(readAll);
  visit(plan);
  return demands;
}
