import { copyPlan, idsOf, pickColumns } from '../../plan/build-plan.js';
import { tableName } from '../../plan/found-tables.js';
import { FILE_METADATA } from '../../plan/source.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { nodesIn } from '../../plan/walk-plan.js';
import { CATALOG_NAME } from '../../settings.js';
import { quoteParts, suggestNames } from '../../suggest-names.js';
import { analysisError, countNode, countRepeat, type Environment } from '../environment.js';
import { metadataColumns } from '../file-metadata.js';
import type { Relation } from '../relation.js';
import { attributesOf } from '../relation.js';
import { resolvePlan } from '../resolve-plan.js';
import /* defer */ * as recursion from './resolve-recursion.js';
import { viewColumns } from './view-columns.js';

type Node<Kind> = Extract<UnresolvedPlan, { kind: Kind }>;

export function resolveTable(node: Node<'table'>, environment: Environment): Relation {
  const { name, knownViews = [], origin } = node;
  const { tables, context } = environment;
  const use = name.length === 1 ? tables.get(name[0].toLowerCase()) : undefined;
  if (use) return use();
  const found = context.foundTables?.byNode.get(node);
  if (found) {
    const alias = { name: found.name, namespace: [CATALOG_NAME, found.database], child: found.plan, origin };
    return resolveAlias(
      { kind: 'alias', ...alias },
      viewColumns(found, resolvePlan(found.plan, environment), environment),
    );
  }
  // Too many parts are an error of their own.
  tableName(name, context.settings.database);
  const known = [...[...tables.keys(), ...knownViews].map((each) => [each]), ...(context.foundTables?.known ?? [])];
  const advice = suggestNames(name.join('.'), known, 3) || " A file's path goes in single quotes.";
  throw analysisError(
    'TABLE_OR_VIEW_NOT_FOUND',
    `There is no table or view named ${quoteParts(name)}.${advice}`,
    origin,
  );
}

/** Each CTE is resolved once, and each use of it after the first is a copy. */
export function resolveWith(node: Node<'with'>, environment: Environment): Relation {
  let { tables } = environment;
  for (const table of node.tables) {
    const { name, columns, query } = table;
    const around = { ...environment, tables };
    const relation = node.recursive
      ? recursion.resolveRecursive(table, around, node.origin)
      : resolvePlan({ kind: 'alias', child: query, name, columns, origin: node.origin }, around);
    let uses = 0;
    tables = new Map(tables).set(name.toLowerCase(), () =>
      uses++ === 0 ? relation : copyRelation(relation, environment),
    );
  }
  return resolvePlan(node.child, { ...environment, tables });
}

function copyRelation(relation: Relation, environment: Environment): Relation {
  for (const node of nodesIn(relation.plan)) {
    countNode(environment);
    countRepeat(environment, node);
  }
  const { plan, copyOf } = copyPlan(relation.plan);
  const columns = relation.columns.map((column) => {
    const attribute = copyOf(column.attribute);
    return { ...column, attribute, identity: attribute.id };
  });
  return { plan, columns };
}

export function resolveAlias(
  { name, namespace, columns: names, child, origin }: Node<'alias'>,
  input: Relation,
): Relation {
  if (names && names.length !== input.columns.length) {
    const reason = `There are ${names.length} aliases for ${input.columns.length} columns.`;
    const code =
      child.kind === 'values'
        ? 'INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH'
        : child.kind === 'tableFunction'
          ? 'NUM_TABLE_VALUE_ALIASES_MISMATCH'
          : 'ASSIGNMENT_ARITY_MISMATCH';
    throw analysisError(code, reason, origin);
  }
  const columns = input.columns.map((column, i) => ({
    ...column,
    name: names?.[i] ?? column.name,
    qualifier: name,
    namespace,
  }));
  // What an alias hides is out of reach for good, and would otherwise pile up along a chain of subqueries.
  const shown = idsOf(attributesOf(columns));
  return {
    plan: pickColumns(
      input.plan,
      input.plan.output.filter(({ id, name }) => shown.has(id) || name === FILE_METADATA),
    ),
    columns,
    hidden: metadataColumns(input, name),
  };
}
