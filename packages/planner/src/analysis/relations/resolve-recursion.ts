import type { Origin } from '../../errors.js';
import { define, project } from '../../plan/build-plan.js';
import type { LogicalPlan } from '../../plan/logical-plan.js';
import { type RecursiveTable, recursiveTableOf } from '../../plan/recursion.js';
import type { MemoryTable } from '../../plan/source.js';
import type { CommonTable, UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { inputsOf } from '../../plan/walk-plan.js';
import { allowingNulls, commonType } from '../../types/coercion.js';
import { type DataType, field, quoteName, sameType, typeName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import type { Relation } from '../relation.js';
import { resolvePlan } from '../resolve-plan.js';
import { refuseCorrelatedPlan } from '../subqueries/refuse-correlation.js';
import { resolveScan } from './resolve-leaves.js';

/** Resolves a CTE of WITH RECURSIVE, which need not name itself. */
export function resolveRecursive(table: CommonTable, environment: Environment, origin?: Origin): Relation {
  const { name, columns, query } = table;
  const named = (child: UnresolvedPlan, self: () => Relation) => {
    const tables = new Map(environment.tables).set(name.toLowerCase(), self);
    return resolvePlan({ kind: 'alias', child, name, columns, origin }, { ...environment, tables });
  };
  const misplaced = (): never => {
    const reason = `${quoteName(name)} must be a query that does not read it, then UNION ALL, then one that does.`;
    throw analysisError('INVALID_RECURSIVE_CTE', reason, origin);
  };
  const terms = termsOf(query);
  if (!terms) return named(query, misplaced);

  const anchor = named(terms.anchor, misplaced);
  // A scan finds columns by name, and a CTE may repeat one.
  const schema = anchor.columns.map(({ name, attribute }, i) =>
    field(`${name}_${i + 1}`, allowingNulls(attribute.type)),
  );
  const scanOf = (source: MemoryTable): Relation => {
    const { plan, columns } = resolveScan(source);
    return {
      plan,
      columns: columns.map((column, i) => ({ ...column, name: anchor.columns[i].name, qualifier: name })),
    };
  };
  const previous: MemoryTable = { kind: 'memory', schema, chunks: [] };
  let uses = 0;
  const step = named(terms.step, () => {
    uses++;
    return scanOf(previous);
  });
  if (uses === 0) return named(query, misplaced);
  if (!terms.all) throw analysisError('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE', 'A recursion needs UNION ALL.', origin);
  readsLevel(step.plan, previous, origin);

  const [first, next] = [anchor, step].map((term) => conform(term, previous, environment, origin));
  const limit = (key: string, fallback: number, given?: number) => {
    const value = given ?? Number(environment.context.settings.config[key] ?? fallback);
    if (Number.isInteger(value)) return value < 0 ? Infinity : value;
    throw analysisError('INVALID_CONF_VALUE', `The value of ${key} must be a whole number.`);
  };
  const maxLevels = limit('spark.sql.cteRecursionLevelLimit', 100, table.maxLevels);
  const maxRows = limit('spark.sql.cteRecursionRowLimit', 1_000_000);
  const recursive: RecursiveTable = { ...previous, anchor: first, step: next, previous, maxLevels, maxRows, origin };
  return scanOf(recursive);
}

/** The sides of the query's UNION, each with the CTEs that the query defines. */
function termsOf(query: UnresolvedPlan): { anchor: UnresolvedPlan; step: UnresolvedPlan; all: boolean } | undefined {
  if (query.kind === 'setOperation' && query.operator === 'union') {
    return { anchor: query.left, step: query.right, all: query.all };
  }
  const inner = query.kind === 'with' && termsOf(query.child);
  if (!inner) return undefined;
  return { ...inner, anchor: { ...query, child: inner.anchor }, step: { ...query, child: inner.step } };
}

/** The anchor decides the types, and the step's columns must widen to them. */
function conform({ plan, columns }: Relation, { schema }: MemoryTable, environment: Environment, origin?: Origin) {
  const { site } = environment;
  refuseCorrelatedPlan(plan, 'in a recursive CTE', environment, origin);
  if (columns.length !== schema.length) {
    const reason = `The inputs of UNION have ${schema.length} and ${columns.length} columns.`;
    throw analysisError('NUM_COLUMNS_MISMATCH', reason, origin);
  }
  const widensTo = (from: DataType, to: DataType) => sameType(commonType(from, to, false) ?? from, to);
  const definitions = columns.map(({ name, attribute }, i) => {
    const { type } = schema[i];
    if (widensTo(attribute.type, type)) return define(schema[i].name, site.cast(attribute, type));
    const reason = `${quoteName(name)} starts as ${typeName(type)} and then is ${typeName(attribute.type)}. Cast it in the first query.`;
    throw analysisError('CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE', reason, origin);
  });
  return project(plan, definitions);
}

/** Whether the plan reads the level before. It may not do so where one level's rows would not be enough to go on. */
function readsLevel(plan: LogicalPlan, previous: MemoryTable, origin?: Origin): boolean {
  const inner = recursiveTableOf(plan);
  const inputs = inner ? [inner.anchor, inner.step] : inputsOf(plan);
  const reads = inputs.map((input) => readsLevel(input, previous, origin));
  const isRefused =
    plan.kind === 'join'
      ? (reads[0] && ['right', 'full'].includes(plan.type)) ||
        (reads[1] && ['left', 'full', 'semi', 'anti'].includes(plan.type))
      : reads[0] && (plan.kind === 'window' || (plan.kind === 'aggregate' && plan.aggregates.length > 0));
  if (!isRefused) return reads.includes(true) || (plan.kind === 'scan' && plan.source === previous);
  const reason =
    'A recursive CTE cannot read itself under an aggregate or a window, or on the optional side of a join.';
  throw analysisError('INVALID_RECURSIVE_REFERENCE.PLACE', reason, origin);
}
