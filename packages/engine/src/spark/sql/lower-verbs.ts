// The DataFrame verbs that SQL has no clause for, as nodes that it has. They depend on the names of their input.
import { sameName } from '#planner/analysis/relation';
import { PartwiseError, unsupported } from '#planner/errors';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { Pivot, UnresolvedPlan as Plan, SetOperation } from '#planner/plan/unresolved-plan';
import { childTypes, type DataType, quoteName, type Schema } from '#planner/types/data-type';
import { call, operand, unaliased } from '../../column/expressions.js';
import { namesIn } from './search-expressions.js';

type Node<Kind> = Extract<Plan, { kind: Kind }>;
export type SchemaOf = (plan: Plan) => Promise<Schema>;

export const column = (name: string): Expression => ({ kind: 'name', parts: [name] });
const named = (child: Expression, name: string): Expression =>
  child.kind === 'name' && child.parts.join() === name ? child : { kind: 'alias', child, names: [name] };
const select = (child: Plan, items: readonly Expression[]): Plan => ({ kind: 'select', child, items });
const allBut = (except: readonly (readonly string[])[]): Expression => ({
  kind: 'star',
  qualifier: [],
  ...(except.length > 0 && { except }),
});

const indexIn = (names: readonly string[], name: string) => names.findIndex((each) => sameName(each, name));
const namesOf = (schema: Schema) => schema.map(({ name }) => name);
const repeatedIn = (names: readonly string[]) => names.find((name, i) => indexIn(names, name) !== i);

/** Undefined for a node that SQL can say as it is. */
export async function lowerVerb(node: Plan, schemaOf: SchemaOf): Promise<Plan | undefined> {
  const inputNames = async ({ child }: { child: Plan }) => namesOf(await schemaOf(child));
  switch (node.kind) {
    case 'withColumns':
      return node.replacesOnly ? undefined : withColumns(node, await inputNames(node));
    case 'renameColumn':
      return rewriteColumns(node.child, await inputNames(node), (value, name) => [
        named(value, sameName(name, node.from) ? node.to : name),
      ]);
    case 'dropColumns':
      return dropColumns(node, await inputNames(node));
    case 'dropDuplicates':
      return dropDuplicates(node);
    case 'setOperation':
      return node.byName && unionByName(node, await schemaOf(node.left), await schemaOf(node.right));
    case 'pivot':
      return node.groupBy && pivotBy(node, node.groupBy, schemaOf);
    default:
      return undefined;
  }
}

/** Selects what `items` makes of each column. Where names repeat, as after a join, columns are reached by position. */
function rewriteColumns(
  child: Plan,
  names: readonly string[],
  items: (value: Expression, name: string, i: number) => Expression[],
): Plan {
  const columns = repeatedIn(names) === undefined ? names : names.map((_, i) => `column$${i}`);
  const input: Plan = columns === names ? child : { kind: 'alias', child, columns };
  return select(
    input,
    names.flatMap((name, i) => items(column(columns[i]), name, i)),
  );
}

function withColumns({ child, names, values }: Node<'withColumns'>, input: readonly string[]): Plan {
  const repeated = repeatedIn(names);
  if (repeated !== undefined)
    throw new PartwiseError('COLUMN_ALREADY_EXISTS', `${quoteName(repeated)} is given twice.`);
  const items = values.map((value, i): Expression => ({ kind: 'alias', child: value, names: [names[i]] }));
  const added = items.filter((_, i) => indexIn(input, names[i]) < 0);
  if (added.length === items.length) return select(child, [allBut([]), ...items]);
  if (repeatedIn(input) === undefined)
    return select(child, [...input.map((name) => items[indexIn(names, name)] ?? column(name)), ...added]);
  return rewriteColumns(select(child, [allBut([]), ...items]), [...input, ...names], (value, name, i) => {
    if (i >= input.length) return indexIn(input, name) < 0 ? [named(value, name)] : [];
    const index = indexIn(names, name);
    return [index < 0 ? named(value, name) : named(column(`column$${input.length + index}`), names[index])];
  });
}

/** A `dropColumns` that is left names each of its columns exactly, and is printed as `* EXCEPT`. */
function dropColumns({ child, columns }: Node<'dropColumns'>, input: readonly string[]): Plan {
  const present = columns.flatMap((each) =>
    each.kind === 'name' && indexIn(input, each.parts.at(-1) ?? '') >= 0 ? [each] : [],
  );
  const isRepeated = (name: string) => input.filter((each) => sameName(each, name)).length > 1;
  const [ofOneSide, ofAny] = [true, false].map((wanted) =>
    present.filter(({ from, parts }) => (parts.length > 1 || (from !== undefined && isRepeated(parts[0]))) === wanted),
  );
  const names = [...new Set(ofAny.map(({ parts }) => parts[0]))];
  const dropped = [...ofOneSide, ...names.map(column)];
  if (dropped.length === 0) return child;
  if (!names.some(isRepeated)) return { kind: 'dropColumns', child, columns: dropped };
  if (ofOneSide.length > 0) throw unsupported('on Spark one drop() of both a repeated name and a column of one side');
  return rewriteColumns(child, input, (value, name) => (indexIn(names, name) < 0 ? [named(value, name)] : []));
}

function dropDuplicates({ child, columns }: Node<'dropDuplicates'>): Plan {
  if (columns.length === 0) return { kind: 'select', child, items: [allBut([])], distinct: true };
  const orderBy = [{ expression: operand(true), descending: false, nullsFirst: true }];
  const rank = { ...call('row_number'), over: { partitionBy: columns.map(column), orderBy } };
  const ranked = select(child, [allBut([]), named(rank, 'rank$')]);
  return select({ kind: 'filter', child: ranked, condition: call('=', column('rank$'), operand(1)) }, [
    allBut([['rank$']]),
  ]);
}

function unionByName(node: SetOperation, left: Schema, right: Schema): Plan {
  const [inLeft, inRight] = [left, right].map(namesOf);
  const repeated = repeatedIn(inLeft) ?? repeatedIn(inRight);
  if (repeated !== undefined)
    throw new PartwiseError('COLUMN_ALREADY_EXISTS', `Two columns are named ${quoteName(repeated)}.`);
  const missing = inLeft.find((name) => indexIn(inRight, name) < 0);
  const added = inRight.filter((name) => indexIn(inLeft, name) < 0);
  if (!node.byName?.allowMissing) {
    if (missing !== undefined)
      throw new PartwiseError(
        'UNRESOLVED_COLUMN_AMONG_FIELD_NAMES',
        `The second input has no column named ${quoteName(missing)}.`,
      );
    if (added.length > 0)
      throw new PartwiseError('NUM_COLUMNS_MISMATCH', `The first input has no column named ${quoteName(added[0])}.`);
  }
  const reordered = left.find(({ name, type }) => {
    const other = right[indexIn(inRight, name)]?.type;
    return other && other.kind === type.kind && fieldNames(other) !== fieldNames(type);
  });
  if (reordered) throw unsupported(`unionByName on Spark where the fields inside ${quoteName(reordered.name)} differ`);
  const aligned = (side: Plan, names: readonly string[]) =>
    select(
      side,
      [...inLeft, ...added].map((name) => named(indexIn(names, name) < 0 ? operand(null) : column(name), name)),
    );
  return { ...node, byName: undefined, left: aligned(node.left, inLeft), right: aligned(node.right, inRight) };
}

const fieldNames = (type: DataType): string =>
  JSON.stringify([type.kind === 'struct' && namesOf(type.fields), childTypes(type).map(fieldNames)]).toLowerCase();

/** SQL's PIVOT groups by every column that it does not read, so it is given only the keys besides those. */
async function pivotBy(node: Pivot, keys: readonly Expression[], schemaOf: SchemaOf): Promise<Plan> {
  const names = keys.length === 0 ? [] : namesOf(await schemaOf(select(node.child, keys)));
  const read = new Map(
    namesIn(node.aggregates).map((name) => [name.parts[0].toLowerCase(), { ...name, parts: name.parts.slice(0, 1) }]),
  );
  const child = select(node.child, [
    ...keys.map((key, i) => named(unaliased(key), `key$${i}`)),
    ...node.columns.map((each, i) => named(unaliased(each), `pivot$${i}`)),
    ...read.values(),
  ]);
  const pivot: Plan = { ...node, child, groupBy: undefined, columns: node.columns.map((_, i) => column(`pivot$${i}`)) };
  return select(pivot, [
    ...names.map((name, i) => named(column(`key$${i}`), name)),
    allBut(names.map((_, i) => [`key$${i}`])),
  ]);
}
