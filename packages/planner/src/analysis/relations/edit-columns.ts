/** The DataFrame verbs that SQL has no clause for. */
import { aggregateCall } from '../../functions/aggregate-call.js';
import { aggregate, define } from '../../plan/build-plan.js';
import type { UnresolvedExpression } from '../../plan/unresolved-expression.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { quoteName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { unlessInvalid } from '../expressions/resolve-expression.js';
import { matchName, unresolvedColumn } from '../expressions/resolve-name.js';
import { refuseMarkers } from '../hoist.js';
import { attributesOf, type NamedColumn, type Relation, sameName } from '../relation.js';
import { requireComparable } from '../resolve-select.js';
import { columnsNamed, scopeOf } from '../scope.js';
import { expressionsOfList, planSelectList, resolveSelectList } from '../select-items.js';

type Node<Kind> = Extract<UnresolvedPlan, { kind: Kind }>;

export function resolveWithColumns(node: Node<'withColumns'>, input: Relation, environment: Environment) {
  const { names, values } = node;
  const missing = node.replacesOnly ? names.find((name) => columnsNamed(input.columns, name).length === 0) : undefined;
  if (missing !== undefined) throw unresolvedColumn([missing], scopeOf(input, environment), node.origin);
  const items = values.map((child, i): UnresolvedExpression => ({ kind: 'alias', child, names: [names[i]] }));
  const list = resolveSelectList(items, scopeOf(input, environment));
  const code = node.replacesOnly ? 'PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION' : 'MISSING_GROUP_BY';
  refuseMarkers(expressionsOfList(list), 'to set a column, unless over a window', ['aggregate'], code);
  const repeated = names.find((name) => columnsNamed(list.columns, name).length > 1);
  if (repeated !== undefined) throw analysisError('COLUMN_ALREADY_EXISTS', `${quoteName(repeated)} is given twice.`);
  const columns = [
    ...input.columns.map((column) => columnsNamed(list.columns, column.name)[0] ?? column),
    ...list.columns.filter(({ name }) => columnsNamed(input.columns, name).length === 0),
  ];
  return { plan: planSelectList(input.plan, list, environment), columns, hidden: input.hidden, underlying: input };
}

/** As in Spark, renaming or dropping a column that is not there does nothing. */
export const resolveRename = ({ from, to }: Node<'renameColumn'>, input: Relation): Relation =>
  withShown(
    input,
    input.columns.map((column) =>
      sameName(column.name, from) ? { ...column, name: to, qualifier: undefined } : column,
    ),
  );

export function resolveDrop(node: Node<'dropColumns'>, input: Relation, environment: Environment): Relation {
  const scope = scopeOf(input, environment);
  const dropped = new Set(
    node.columns.flatMap((written): readonly NamedColumn[] => {
      if (written.kind !== 'name') return [];
      if (!written.from && written.parts.length === 1) return columnsNamed(input.columns, written.parts[0]);
      const match = unlessInvalid(() => matchName(written, scope));
      return match?.fields.length === 0 ? [match.column] : [];
    }),
  );
  return withShown(
    input,
    input.columns.filter((column) => !dropped.has(column)),
  );
}

const withShown = (input: Relation, columns: readonly NamedColumn[]): Relation => ({
  plan: input.plan,
  columns,
  hidden: input.hidden,
  underlying: input,
});

export function resolveDropDuplicates(
  node: Node<'dropDuplicates'>,
  input: Relation,
  environment: Environment,
): Relation {
  const named = node.columns.flatMap((name) => {
    const found = columnsNamed(input.columns, name);
    if (found.length === 0) throw unresolvedColumn([name], scopeOf(input, environment));
    return found;
  });
  const compared = new Set(node.columns.length === 0 ? input.columns : named);
  requireComparable(attributesOf([...compared]));
  const keys = [...compared].map(({ name, attribute }) => define(name, attribute));
  const others = input.columns.filter((column) => !compared.has(column));
  const firsts = others.map(({ name, attribute }) => {
    const call = aggregateCall('first', [attribute], environment.site);
    return { attribute: define(name, call).attribute, call: { call, distinct: false } };
  });
  const plan = aggregate(input.plan, keys, firsts);
  const results = new Map([...compared, ...others].map((column, i) => [column, plan.output[i]]));
  return {
    plan,
    columns: input.columns.map((column) => ({ ...column, attribute: results.get(column) ?? column.attribute })),
  };
}
