// The tables that statements give.

import type { ColumnDefinition } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { parseSchema } from '#planner/sql/parse';
import { field, type Schema, STRING, typeName } from '#planner/types/data-type';
import { tableFromRows } from './from-rows.js';

export const strings = (...names: string[]) => names.map((name) => field(name, STRING, false));

export const table = (schema: Schema, rows: readonly unknown[]): UnresolvedPlan => ({
  kind: 'memory',
  table: tableFromRows(rows, schema, 'UTC'),
});

export const noResult = () => table([], []);

export const resultOf = (ddl: string, rows: readonly unknown[]) => table(parseSchema(ddl), rows);

export const DESCRIBED_COLUMNS = 'col_name string not null, data_type string not null, comment string';

export const columnRow = ({ name, type, declaredType, comment }: ColumnDefinition) => [
  name,
  declaredType ?? typeName(type),
  comment ?? null,
];
