import { PartwiseError } from '#planner/errors';
import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Schema } from '#planner/types/data-type';
import type { RowPlace } from '../api/check-report.js';
import { columnNamed } from '../api/rewrite-columns.js';
import { call, orderOf } from '../column/expressions.js';
import { type Runner, withColumns } from './queries.js';

/** A plan with two more columns, which say where each row is. */
export interface PlacedInput {
  readonly plan: UnresolvedPlan;
  readonly schema: Schema;
  /** The file, which is a string only where there are files, and the line or row. */
  readonly place: readonly [Expression, Expression];
  readonly unit: 'line' | 'row';
}

export const PROVENANCE = { file: 'check$file', line: 'check$line', row: 'check$row' };

type Files = Extract<UnresolvedPlan, { kind: 'files' }>;

/** Rows are placed in their files where the back end can do that, and are otherwise numbered. */
export const placedInput = async (runner: Runner, input: UnresolvedPlan): Promise<PlacedInput> =>
  (await tracedInput(runner, input)) ?? describe(runner, withRowNumbers(input));

/** Undefined where the rows cannot be traced to their files. */
export async function tracedInput(runner: Runner, input: UnresolvedPlan): Promise<PlacedInput | undefined> {
  const files = filesOf(input);
  try {
    return files && (await describe(runner, replaceFiles(input, { ...files, provenance: PROVENANCE })));
  } catch (error) {
    if (error instanceof PartwiseError && error.code === 'UNSUPPORTED_FEATURE') return undefined;
    throw error;
  }
}

export const placeOf = ({ unit }: PlacedInput, file: unknown, number: unknown): RowPlace => ({
  ...(typeof file === 'string' && { file }),
  [unit]: number,
});

export const inOrder = (a: RowPlace, b: RowPlace) =>
  a.file === b.file ? (a.line ?? a.row ?? 0) - (b.line ?? b.row ?? 0) : (a.file ?? '') < (b.file ?? '') ? -1 : 1;

/** Undefined unless the plan only filters files and edits their columns. */
export function filesOf(plan: UnresolvedPlan): Files | undefined {
  switch (plan.kind) {
    case 'files':
      return plan;
    case 'alias':
      // One without a name holds the place of a plan that is made later, and must not be copied.
      return plan.columns || plan.name === undefined ? undefined : filesOf(plan.child);
    case 'closed':
    case 'filter':
    case 'withColumns':
    case 'renameColumn':
    case 'dropColumns':
      return filesOf(plan.child);
    default:
      return undefined;
  }
}

/** Puts another plan in the place of what `filesOf` found. */
export const replaceFiles = (plan: UnresolvedPlan, other: UnresolvedPlan): UnresolvedPlan =>
  'child' in plan ? { ...plan, child: replaceFiles(plan.child, other) } : other;

async function describe({ actions, options }: Runner, plan: UnresolvedPlan): Promise<PlacedInput> {
  const schema = await actions.schema(plan, options);
  const unit = schema.some(({ name }) => name === PROVENANCE.line) ? 'line' : 'row';
  return { plan, schema, place: [columnNamed(PROVENANCE.file), columnNamed(PROVENANCE[unit])], unit };
}

function withRowNumbers(input: UnresolvedPlan): UnresolvedPlan {
  const over = { partitionBy: [], orderBy: [orderOf(PROVENANCE.file)] };
  const numbered = withColumns(input, [PROVENANCE.file], [call('monotonically_increasing_id')]);
  return withColumns(numbered, [PROVENANCE.row], [{ ...call('row_number'), over }]);
}
