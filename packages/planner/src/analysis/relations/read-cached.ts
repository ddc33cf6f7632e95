import { project } from '../../plan/build-plan.js';
import type { MemoryTable } from '../../plan/source.js';
import { sameType } from '../../types/data-type.js';
import type { NamedColumn, Relation } from '../relation.js';
import { resolveScan } from './resolve-leaves.js';

/** The same columns, under the same names and ids, read from the relation's cached rows. */
export function readCached(relation: Relation, table: MemoryTable | undefined): Relation {
  const { columns } = relation;
  if (table?.schema.length !== columns.length) return relation;
  // Settings and functions may have changed since the rows were computed.
  if (!columns.every(({ attribute }, i) => sameType(attribute.type, table.schema[i].type))) return relation;
  const { plan } = resolveScan(table);
  const definitions = new Map(
    columns.map(({ attribute }, i) => [attribute.id, { attribute, expression: plan.output[i] }]),
  );
  const beneath = relation.aggregation?.input ?? relation.underlying;
  return {
    plan: project(plan, [...definitions.values()]),
    columns,
    hidden: relation.hidden?.map(behindCache),
    underlying: beneath && outOfReach(beneath),
    isCachedAggregation: relation.aggregation !== undefined,
  };
}

const behindCache = (column: NamedColumn): NamedColumn => ({ ...column, isBehindCache: true });

const outOfReach = ({ plan, columns, hidden, underlying }: Relation): Relation => ({
  plan,
  columns: columns.map(behindCache),
  hidden: hidden?.map(behindCache),
  underlying: underlying && outOfReach(underlying),
});
