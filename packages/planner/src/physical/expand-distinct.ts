import { traitsOf } from '../functions/aggregate-state.js';
import { type Attribute, type Call, type Expression, literal, newAttribute } from '../plan/expression.js';
import type { Aggregate, AggregateCall, LogicalPlan } from '../plan/logical-plan.js';
import { columnsOf, fingerprint, substitute } from '../plan/walk-expression.js';
import { BOOLEAN } from '../types/data-type.js';

const TRUE = literal(true, BOOLEAN);
const FALSE = literal(false, BOOLEAN);

const needsExpansion = ({ call, distinct }: AggregateCall) => distinct && traitsOf(call).distinct === undefined;

/**
 * States DISTINCT calls as two aggregations, the first of which groups by their arguments too, so that removing
 * duplicates is as parallel and spills as well as any GROUP BY. Returns the same node when there is nothing to do.
 */
export function expandDistinct(node: Aggregate): LogicalPlan {
  if (!node.aggregates.some(needsExpansion)) return node;
  const forms = new Set(node.aggregates.map(formOf));
  const { filter } = node.aggregates[0];
  return forms.size === 1 && !filter ? deduplicateOnce(node) : deduplicateEach(node);
}

/** Calls of one form take the same rows. The calls that need no expansion have the form ''. */
function formOf(aggregate: AggregateCall): string {
  if (!needsExpansion(aggregate)) return '';
  const { call, filter = TRUE } = aggregate;
  return [filter, ...call.args].map((expression) => fingerprint(expression)).join('\n');
}

const columnFor = (expression: Expression, nullable = expression.nullable): Attribute =>
  newAttribute({ name: expression.kind === 'column' ? expression.name : 'value', type: expression.type, nullable });

const callOf = (name: string, args: Expression[], { type }: Expression, nullable: boolean): Call => ({
  kind: 'call',
  name,
  args,
  type,
  nullable,
  mode: 'ansi',
  timeZone: 'UTC',
});

const when = (condition: Expression, value: Expression, otherwise: Expression) =>
  callOf('when', [condition, value, otherwise], value, value.nullable || otherwise.nullable);

function deduplicateOnce(node: Aggregate): Aggregate {
  const { args } = node.aggregates[0].call;
  const keys = node.output.slice(0, node.keys.length).map(newAttribute);
  const values = args.map((argument) => columnFor(argument));
  const unique: Aggregate = { ...node, keys: [...node.keys, ...args], aggregates: [], output: [...keys, ...values] };
  const aggregates = node.aggregates.map(({ call }) => ({ call: { ...call, args: values }, distinct: false }));
  return { ...node, child: unique, keys, aggregates };
}

/** One copy of the input's rows. In the other copies its flag is false and its columns are NULL. */
interface Copy {
  readonly flag: Attribute;
  readonly condition: Expression;
  readonly columns: readonly Attribute[];
  readonly values: readonly Expression[];
}

/**
 * Copies each row once for each form. The plain calls are finished by the first aggregation, in which their copy has
 * one row for each group, so they see their rows in the input's order.
 */
function deduplicateEach(node: Aggregate): LogicalPlan {
  const copies = new Map<string, Copy>();
  for (const aggregate of node.aggregates) {
    const form = formOf(aggregate);
    if (!copies.has(form)) copies.set(form, form === '' ? plainCopy(node) : distinctCopy(aggregate));
  }
  const expanded = copyRows(node, [...copies.values()]);
  const groupColumns = expanded.output.slice(0, node.keys.length);
  const keys = [
    ...groupColumns,
    ...[...copies].flatMap(([form, { flag, columns }]) => [flag, ...(form ? columns : [])]),
  ];
  const early: AggregateCall[] = [];
  const earlyResults: Attribute[] = [];
  const late = node.aggregates.map((aggregate): AggregateCall => {
    const copy = copies.get(formOf(aggregate)) as Copy;
    if (needsExpansion(aggregate))
      return { call: { ...aggregate.call, args: copy.columns }, distinct: false, filter: copy.flag };
    const result = columnFor(aggregate.call, true);
    early.push(overCopy(aggregate, copy));
    earlyResults.push(result);
    const call = { ...callOf('first', [result], result, true), options: { ignoreNulls: false } };
    return { call, distinct: false, filter: copy.flag };
  });
  const output = [...keys, ...earlyResults];
  const unique: Aggregate = { kind: 'aggregate', child: expanded, keys, aggregates: early, output };
  return withEmptyResults(node, { ...node, child: unique, keys: groupColumns, aggregates: late });
}

const newFlag = () => newAttribute({ name: 'included', type: BOOLEAN, nullable: true });

function plainCopy({ aggregates }: Aggregate): Copy {
  const plain = aggregates.filter((aggregate) => !needsExpansion(aggregate));
  const values = columnsOf(plain.flatMap(({ call, filter = TRUE }) => [filter, ...call.args]));
  return { flag: newFlag(), condition: TRUE, values, columns: values.map((value) => columnFor(value, true)) };
}

function distinctCopy({ call, filter }: AggregateCall): Copy {
  // An argument must not be evaluated for a row that the filter rejects.
  const values = call.args.map((argument) =>
    filter ? when(filter, argument, literal(null, argument.type)) : argument,
  );
  const columns = call.args.map((argument) => columnFor(argument, true));
  return { flag: newFlag(), condition: filter ?? TRUE, values, columns };
}

/** The keys, then each copy's flag and columns. */
function copyRows({ keys, child, output }: Aggregate, copies: readonly Copy[]): LogicalPlan {
  const keyColumns = output.slice(0, keys.length).map(newAttribute);
  const read = columnsOf(copies.flatMap(({ condition, values }) => [condition, ...values]));
  const projections = copies.map((own) => [
    ...keyColumns,
    ...copies.flatMap((copy) =>
      copy === own ? [copy.condition, ...copy.values] : [FALSE, ...copy.columns.map(({ type }) => literal(null, type))],
    ),
  ]);
  return {
    kind: 'expand',
    child: { kind: 'project', child, expressions: [...keys, ...read], output: [...keyColumns, ...read] },
    projections,
    output: [...keyColumns.map(newAttribute), ...copies.flatMap(({ flag, columns }) => [flag, ...columns])],
  };
}

function overCopy({ call, distinct, filter }: AggregateCall, { flag, values, columns }: Copy): AggregateCall {
  const replacements = new Map(values.map((value, i) => [(value as Attribute).id, columns[i]]));
  const rebind = (expression: Expression) =>
    substitute(expression, (node) => (node.kind === 'column' ? replacements.get(node.id) : undefined));
  return {
    call: { ...call, args: call.args.map(rebind) },
    distinct,
    filter: filter ? when(flag, rebind(filter), FALSE) : flag,
  };
}

const emptyResult = (call: Call) => traitsOf(call).ofNoRows?.() ?? (call.type.kind === 'array' ? [] : 0);

/** With no keys and no rows, the first aggregation has no result to hand on: a count is then 0, and a list empty. */
function withEmptyResults(original: Aggregate, rewritten: Aggregate): LogicalPlan {
  if (original.keys.length > 0) return rewritten;
  const results = original.output.map((column) => newAttribute({ ...column, nullable: true }));
  const expressions = original.aggregates.map(({ call }, i) =>
    call.nullable
      ? results[i]
      : callOf('coalesce', [results[i], literal(emptyResult(call), call.type)], results[i], false),
  );
  return { kind: 'project', child: { ...rewritten, output: results }, expressions, output: original.output };
}
