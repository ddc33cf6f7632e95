import { combine, filter, idsOf } from '../../plan/build-plan.js';
import { literal, newAttribute } from '../../plan/expression.js';
import type { UnresolvedPlan } from '../../plan/unresolved-plan.js';
import { columnsOf } from '../../plan/walk-expression.js';
import { commonType } from '../../types/coercion.js';
import { type DataType, field, STRING, typeName, VOID } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { columnName } from '../expressions/column-name.js';
import { resolveExpression } from '../expressions/resolve-expression.js';
import { hoistBeneath } from '../hoist.js';
import { namedColumn, type Relation } from '../relation.js';
import { scopeOf } from '../scope.js';

export function resolveUnpivot(
  { sets, valueColumns, nameColumn, includeNulls, origin }: Extract<UnresolvedPlan, { kind: 'unpivot' }>,
  input: Relation,
  environment: Environment,
): Relation {
  const { site } = environment;
  const scope = scopeOf(input, environment);
  if (sets.length === 0) throw analysisError('UNPIVOT_REQUIRES_VALUE_COLUMNS', 'UNPIVOT needs a column.', origin);
  const rows = sets.map(({ columns }) => columns.map((each) => resolveExpression(each, scope)));
  if (rows.some(({ length }) => length !== valueColumns.length)) {
    const reason = `Each set of UNPIVOT must have ${valueColumns.length} columns.`;
    throw analysisError('UNPIVOT_VALUE_SIZE_MISMATCH', reason, origin);
  }
  const values = valueColumns.map((name, i) => {
    const type = rows.reduce((wider: DataType, row) => {
      const common = commonType(wider, row[i].type, site.settings.ansi, false);
      if (common) return common;
      const reason = `UNPIVOT cannot put ${typeName(wider)} and ${typeName(row[i].type)} in one column.`;
      throw analysisError('UNPIVOT_VALUE_DATA_TYPE_MISMATCH', reason, origin);
    }, VOID);
    return newAttribute(field(name, type));
  });
  const added = [newAttribute(field(nameColumn, STRING, false)), ...values];

  const read = idsOf(columnsOf(rows.flat()));
  const kept = input.columns.filter(({ attribute }) => !read.has(attribute.id));
  const passed = input.plan.output.filter(({ id }) => !read.has(id));
  const projections = sets.map(({ columns, alias }, index) => {
    const label = alias ?? columns.map((each) => columnName(each, scope)).join('_');
    return [...passed, literal(label, STRING), ...rows[index].map((each, i) => site.cast(each, values[i].type))];
  });
  const plan = hoistBeneath(
    { kind: 'expand', child: input.plan, projections, output: [...passed, ...added] },
    environment,
  );
  const present = values.map((value) => site.call('isnotnull', value));
  return {
    plan: includeNulls ? plan : filter(plan, combine('or', present, site)),
    columns: [...kept, ...added.map((attribute) => namedColumn(attribute))],
  };
}
