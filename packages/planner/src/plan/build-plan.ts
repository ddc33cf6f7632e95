import { countSteps } from '../limits.js';
import { type Attribute, type Expression, newAttribute } from './expression.js';
import type { Aggregate, AggregateCall, Join, LogicalJoinType, LogicalPlan } from './logical-plan.js';
import { someNode, substitute } from './walk-expression.js';
import { mapExpressions, mapInputs } from './walk-plan.js';

/** A column, and what computes it. */
export interface Definition {
  readonly attribute: Attribute;
  readonly expression: Expression;
}

export const ONE_ROW: LogicalPlan = { kind: 'values', output: [], rows: [[]] };

export const noRows = (output: readonly Attribute[]): LogicalPlan => ({ kind: 'values', output, rows: [] });

export const define = (name: string, expression: Expression): Definition => ({
  attribute: newAttribute({ ...expression, name }),
  expression,
});

const passThrough = (attribute: Attribute): Definition => ({ attribute, expression: attribute });

export const asNullable = (attribute: Attribute): Attribute =>
  attribute.nullable ? attribute : { ...attribute, nullable: true };

export function idsOf(attributes: readonly Attribute[]): Set<number> {
  countSteps(attributes.length);
  return new Set(attributes.map(({ id }) => id));
}

export const readsOnly = (expression: Expression, ids: ReadonlySet<number>) =>
  !someNode(expression, (node) => node.kind === 'column' && !ids.has(node.id));

export const readsAny = (expression: Expression, ids: Pick<ReadonlySet<number>, 'has'>) =>
  someNode(expression, (node) => node.kind === 'column' && ids.has(node.id));

export const replaceColumns = (expression: Expression, values: ReadonlyMap<number, Expression>) =>
  substitute(expression, (node) => (node.kind === 'column' ? values.get(node.id) : undefined));

/** What to put in place of each of the attributes, for `replaceColumns`. */
export function bindings(attributes: readonly Attribute[], values: readonly Expression[]): Map<number, Expression> {
  countSteps(attributes.length);
  return new Map(attributes.map(({ id }, i) => [id, values[i]]));
}

export const project = (child: LogicalPlan, definitions: readonly Definition[]): LogicalPlan => ({
  kind: 'project',
  child,
  output: definitions.map(({ attribute }) => attribute),
  expressions: definitions.map(({ expression }) => expression),
});

export const appendColumns = (child: LogicalPlan, definitions: readonly Definition[]): LogicalPlan =>
  definitions.length === 0 ? child : project(child, [...child.output.map(passThrough), ...definitions]);

/** The plan with exactly these of its columns, in this order. */
export const pickColumns = (child: LogicalPlan, output: readonly Attribute[]): LogicalPlan =>
  output.length === child.output.length && output.every(({ id }, i) => id === child.output[i].id)
    ? child
    : { kind: 'project', child, output, expressions: output };

export const filter = (child: LogicalPlan, condition: Expression | undefined): LogicalPlan =>
  condition ? { kind: 'filter', child, condition, output: child.output } : child;

export function aggregate(
  child: LogicalPlan,
  keys: readonly Definition[],
  aggregates: readonly { readonly attribute: Attribute; readonly call: AggregateCall }[] = [],
): Aggregate {
  return {
    kind: 'aggregate',
    child,
    keys: keys.map(({ expression }) => expression),
    aggregates: aggregates.map(({ call }) => call),
    output: [...keys, ...aggregates].map(({ attribute }) => attribute),
  };
}

/** A join that gives every column that its type allows. */
export function join(
  type: LogicalJoinType,
  left: LogicalPlan,
  right: LogicalPlan,
  rest: Pick<Join, 'condition' | 'mark' | 'membership'> = {},
): Join {
  const fromLeft = type === 'right' || type === 'full' ? left.output.map(asNullable) : left.output;
  const fromRight = type === 'inner' || type === 'right' ? right.output : right.output.map(asNullable);
  const added = rest.mark ? [rest.mark] : type === 'semi' || type === 'anti' ? [] : fromRight;
  const { condition, mark, membership } = rest;
  return { kind: 'join', type, left, right, condition, mark, membership, output: [...fromLeft, ...added] };
}

export function conjunctsOf(condition: Expression | undefined): Expression[] {
  const terms: Expression[] = [];
  const visit = (node: Expression) => {
    if (node.kind === 'call' && node.name === 'and') node.args.forEach(visit);
    else terms.push(node);
  };
  if (condition) visit(condition);
  return terms;
}

interface CallMaker {
  call(name: string, ...args: Expression[]): Expression;
}

/** Joins the terms in order, in a balanced tree, so that thousands of them do not overflow the stack. */
export function combine(operator: 'and' | 'or', terms: readonly Expression[], site: CallMaker): Expression | undefined {
  const tree = (from: number, to: number): Expression => {
    const middle = (from + to + 1) >> 1;
    return to - from === 1 ? terms[from] : site.call(operator, tree(from, middle), tree(middle, to));
  };
  return terms.length === 0 ? undefined : tree(0, terms.length);
}

const originals = new WeakMap<LogicalPlan, LogicalPlan>();

/** The node that this one is a copy of, and so gives the same rows as; else the node itself. */
export const originalOf = (node: LogicalPlan) => originals.get(node) ?? node;

/** A copy that shares no column with the original, and the function from an original column to its copy. */
export function copyPlan(plan: LogicalPlan): { plan: LogicalPlan; copyOf(attribute: Attribute): Attribute } {
  const ids = new Map<number, number>();
  const copyOf = (attribute: Attribute): Attribute => ({ ...attribute, id: ids.get(attribute.id) ?? attribute.id });
  const renumber = (original: LogicalPlan): LogicalPlan => {
    for (const attribute of original.output) {
      if (!ids.has(attribute.id)) ids.set(attribute.id, newAttribute(attribute).id);
    }
    const node = mapExpressions({ ...original, output: original.output.map(copyOf) }, (expression) =>
      substitute(expression, (each) => (each.kind === 'column' ? copyOf(each) : undefined)),
    );
    if (node.kind === 'generate') return { ...node, kept: node.kept.map(copyOf) };
    if (node.kind === 'join' && node.mark) return { ...node, mark: copyOf(node.mark) };
    if (node.kind !== 'scan' || !node.provenance) return node;
    return { ...node, provenance: { file: copyOf(node.provenance.file), line: copyOf(node.provenance.line) } };
  };
  const copy = (original: LogicalPlan): LogicalPlan => {
    const node = renumber(mapInputs(original, copy));
    originals.set(node, originalOf(original));
    return node;
  };
  return { plan: copy(plan), copyOf };
}
