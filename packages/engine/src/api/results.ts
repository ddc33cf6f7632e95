// The tables that statements give.
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { field, type Schema, STRING } from '#planner/types/data-type';
import { tableFromRows } from './from-rows.js';

export const strings = (...names: string[]) => names.map((name) => field(name, STRING, false));

export const table = (schema: Schema, rows: readonly unknown[]): UnresolvedPlan => ({
  kind: 'memory',
  table: tableFromRows(rows, schema, 'UTC'),
});

export const noResult = () => table([], []);
