import { PartwiseError } from '#planner/errors';
import type { UnresolvedExpression } from '#planner/plan/unresolved-expression';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Schema } from '#planner/types/data-type';
import type { Actions } from '../api/actions.js';
import { call, orderOf } from '../column/expressions.js';
import type { ActionOptions } from '../jobs/running-job.js';

/** A plan with two more columns, which say where each row is. */
export interface PlacedInput {
  readonly plan: UnresolvedPlan;
  readonly schema: Schema;
  /** This column is a string only where there are files. */
  readonly file: string;
  readonly place: string;
  readonly unit: 'line' | 'row';
}

const PROVENANCE = { file: 'check$file', line: 'check$line', row: 'check$row' };

/** Rows are placed in their files where the back end can do that, and are otherwise numbered. */
export async function placedInput(
  actions: Actions,
  input: UnresolvedPlan,
  options: ActionOptions,
): Promise<PlacedInput> {
  const describe = async (plan: UnresolvedPlan): Promise<PlacedInput> => {
    const schema = await actions.schema(plan, options);
    const unit = schema.some(({ name }) => name === PROVENANCE.line) ? 'line' : 'row';
    return { plan, schema, file: PROVENANCE.file, place: PROVENANCE[unit], unit };
  };
  const traced = withProvenance(input);
  try {
    if (traced) return await describe(traced);
  } catch (error) {
    if (!(error instanceof PartwiseError && error.code === 'UNSUPPORTED_FEATURE')) throw error;
  }
  return describe(withRowNumbers(input));
}

/** Undefined unless the plan only filters files and edits their columns. */
function withProvenance(plan: UnresolvedPlan): UnresolvedPlan | undefined {
  switch (plan.kind) {
    case 'files':
      return { ...plan, provenance: PROVENANCE };
    case 'alias':
    case 'closed':
    case 'filter':
    case 'withColumns':
    case 'renameColumn':
    case 'dropColumns': {
      const child = plan.kind === 'alias' && plan.columns ? undefined : withProvenance(plan.child);
      return child && { ...plan, child };
    }
    default:
      return undefined;
  }
}

function withRowNumbers(input: UnresolvedPlan): UnresolvedPlan {
  const add = (child: UnresolvedPlan, name: string, value: UnresolvedExpression): UnresolvedPlan => ({
    kind: 'withColumns',
    child,
    names: [name],
    values: [value],
  });
  const over = { partitionBy: [], orderBy: [orderOf(PROVENANCE.file)] };
  return add(add(input, PROVENANCE.file, call('monotonically_increasing_id')), PROVENANCE.row, {
    ...call('row_number'),
    over,
  });
}
