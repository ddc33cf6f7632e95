// What INSERT means, whatever the table's format.
import { PartwiseError } from '../errors.js';
import { incompatibleData } from '../functions/store-assignment.js';
import {
  type ColumnDefinition,
  columnNamed,
  type Insert,
  type PartitionSpec,
  type TableDefinition,
} from '../plan/table-change.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import type { UnresolvedPlan } from '../plan/unresolved-plan.js';
import type { Settings } from '../settings.js';
import { parseExpression, sizedTypeOf } from '../sql/parse.js';
import { balance } from '../sql/trees.js';
import { quoteName, type Schema } from '../types/data-type.js';
import { sameName } from './relation.js';

type Columns = Pick<TableDefinition, 'columns' | 'partitionBy'>;

interface Analyser {
  readonly settings: Settings;
  schema(plan: UnresolvedPlan): Promise<Schema>;
}

export const storedIn = (
  column: ColumnDefinition,
  child: UnresolvedExpression,
  byName = false,
): UnresolvedExpression => ({
  kind: 'cast',
  child,
  type: sizedTypeOf(column),
  try: false,
  into: { column: column.name, byName, nullable: column.nullable },
});

const cast = (child: UnresolvedExpression, { type }: ColumnDefinition): UnresolvedExpression => ({
  kind: 'cast',
  child,
  type,
  try: false,
});

export const defaultValue = (column: ColumnDefinition) => cast(parseExpression(column.defaultSql ?? 'NULL'), column);

/** The partition columns that the clause gives a value, each with that value in its type. */
export function fixedPartition(partition: PartitionSpec = [], { columns, partitionBy }: Columns) {
  return partition.flatMap(({ column: name, value }) => {
    const column = columns.find((each) => sameName(each.name, name));
    if (column && partitionBy.includes(column.name))
      return value ? { column, value: storedIn(column, cast(value, column)) } : [];
    const reason = `${quoteName(name)} is not among the table's partition columns (${partitionBy.join(', ')}).`;
    throw new PartwiseError('PARTITIONS_NOT_FOUND', reason);
  });
}

/** The condition that a row is in the partition. */
export function inPartition(partition: PartitionSpec | undefined, table: Columns): UnresolvedExpression | undefined {
  const call = (name: string, ...args: UnresolvedExpression[]): UnresolvedExpression => ({ kind: 'call', name, args });
  const tests = fixedPartition(partition, table).map(({ column, value }) =>
    call('<=>', { kind: 'name', parts: [column.name] }, value),
  );
  return tests.length === 0 ? undefined : balance(tests, (a, b) => call('and', a, b));
}

/** The statement's rows, with exactly the table's columns. */
export async function insertedRows(insert: Insert, table: Columns, analyser: Analyser): Promise<UnresolvedPlan> {
  const fixed = new Map(fixedPartition(insert.partition, table).map(({ column, value }) => [column, value]));
  const byName = insert.columns === 'byName';
  const listed = typeof insert.columns === 'object' ? named(insert.columns, table, false) : undefined;
  const inOrder = listed ?? table.columns.filter((column) => !fixed.has(column));
  const [rows, given] = await withDefaults(insert.rows, byName ? [] : inOrder.map(defaultValue), analyser);
  const givenNames = given.map(({ name }) => name);
  const targets = byName ? named(givenNames, table, true) : inOrder;
  if (targets.length !== given.length) {
    const names = targets.map(({ name }) => name).join(', ');
    const reason = `INSERT needs ${targets.length} columns (${names}), and the rows have ${given.length}.`;
    if (fixed.size > 0 && !listed) throw new PartwiseError('INSERT_PARTITION_COLUMN_ARITY_MISMATCH', reason);
    const which = targets.length > given.length ? 'NOT_ENOUGH' : 'TOO_MANY';
    throw new PartwiseError(`INSERT_COLUMN_ARITY_MISMATCH.${which}_DATA_COLUMNS`, reason);
  }
  const twice = targets.find((column) => fixed.has(column));
  if (twice) throw incompatibleData('EXTRA_COLUMNS', `PARTITION has given ${quoteName(twice.name)} a value already.`);

  const aliases = targets.map((_, index) => `value ${index + 1}`);
  const items = table.columns.map((column): UnresolvedExpression => {
    const alias = aliases[targets.indexOf(column)];
    const value: UnresolvedExpression = alias ? { kind: 'name', parts: [alias] } : defaultValue(column);
    return { kind: 'alias', child: fixed.get(column) ?? storedIn(column, value, byName), names: [column.name] };
  });
  const { settings } = analyser;
  const child: UnresolvedPlan = { kind: 'alias', child: { kind: 'closed', child: rows, settings }, columns: aliases };
  return { kind: 'closed', child: { kind: 'select', child, items }, settings: { ...settings, ansi: true } };
}

function named(names: readonly string[], { columns }: Columns, areOfRows: boolean): ColumnDefinition[] {
  const seen = new Set<ColumnDefinition>();
  for (const name of names) {
    const unknown = areOfRows ? 'INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS' : 'UNRESOLVED_COLUMN.WITH_SUGGESTION';
    const column = columnNamed(columns, name, unknown);
    if (seen.has(column)) {
      const reason = `The column ${quoteName(name)} is given twice.`;
      throw areOfRows
        ? incompatibleData('AMBIGUOUS_COLUMN_NAME', reason)
        : new PartwiseError('COLUMN_ALREADY_EXISTS', reason);
    }
    seen.add(column);
  }
  return [...seen];
}

/** DEFAULT is a keyword only where no column has that name. */
export async function withDefaults(
  rows: UnresolvedPlan,
  defaults: readonly UnresolvedExpression[],
  { schema }: Pick<Analyser, 'schema'>,
) {
  for (const plan of [rows, replaceDefaults(rows, defaults)]) {
    try {
      return [plan, await schema(plan)] as const;
    } catch (error) {
      const isUnknown = error instanceof PartwiseError && error.code.startsWith('UNRESOLVED_COLUMN');
      if (!isUnknown || !sameName(String(error.data.context.details?.name), 'default')) throw error;
    }
  }
  const reason = "DEFAULT must be a whole value, in the statement's own VALUES or SELECT.";
  throw new PartwiseError('DEFAULT_PLACEMENT_INVALID', reason, { origin: rows.origin });
}

function replaceDefaults(plan: UnresolvedPlan, defaults: readonly UnresolvedExpression[]): UnresolvedPlan {
  const replace = (item: UnresolvedExpression, index: number): UnresolvedExpression => {
    if (item.kind === 'alias') return { ...item, child: replace(item.child, index) };
    const isDefault = item.kind === 'name' && item.parts.length === 1 && sameName(item.parts[0], 'default');
    return (isDefault && defaults[index]) || item;
  };
  if (plan.kind === 'values') return { ...plan, rows: plan.rows.map((row) => row.map(replace)) };
  if (plan.kind === 'select') {
    // A star stands for any number of columns, so the items after one are counted from the end.
    const stars = plan.items.flatMap(({ kind }, index) => (kind === 'star' ? index : []));
    const items = plan.items.map((item, index) => {
      if (stars.every((star) => star > index)) return replace(item, index);
      const fromEnd = defaults.length - plan.items.length + index;
      return fromEnd >= 0 && stars.every((star) => star < index) ? replace(item, fromEnd) : item;
    });
    return { ...plan, items };
  }
  const passesColumns = plan.kind === 'alias' || plan.kind === 'with' || plan.kind === 'sort' || plan.kind === 'limit';
  return passesColumns ? { ...plan, child: replaceDefaults(plan.child, defaults) } : plan;
}
