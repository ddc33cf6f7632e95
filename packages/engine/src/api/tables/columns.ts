// What a table's columns must meet.
import { defaultValue, storedIn } from '#planner/analysis/inserted-rows';
import { PartwiseError } from '#planner/errors';
import type { ColumnDefinition } from '#planner/plan/table-change';
import { quoteName } from '#planner/types/data-type';
import type { StatementRun } from './statement-run.js';

export function refuseRepeats(names: readonly string[]): void {
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name.toLowerCase()).size);
  if (repeated !== undefined)
    throw new PartwiseError(
      'COLUMN_ALREADY_EXISTS',
      `The column ${quoteName(repeated)} is there twice. Rename one of them.`,
    );
}

/** The subclass of INVALID_DEFAULT_VALUE, by how the code of the error in computing it starts. */
const DEFAULT_FAULTS = [
  ['UNRESOLVED_', 'UNRESOLVED_EXPRESSION'],
  ['UNBOUND_', 'UNRESOLVED_EXPRESSION'],
  ['TABLE_OR_VIEW', 'SUBQUERY_EXPRESSION'],
  ['UNSUPPORTED_SUBQUERY', 'SUBQUERY_EXPRESSION'],
  ['INVALID_INLINE_TABLE', 'NOT_CONSTANT'],
];

export async function checkDefaults(columns: readonly ColumnDefinition[], run: StatementRun): Promise<void> {
  const settings = { ...run.query.settings, ansi: true };
  for (const column of columns.filter(({ defaultSql }) => defaultSql !== undefined)) {
    try {
      // VALUES takes only constants.
      await run.rowsOf({
        kind: 'closed',
        child: { kind: 'values', rows: [[storedIn(column, defaultValue(column))]] },
        settings,
      });
    } catch (cause) {
      if (!(cause instanceof PartwiseError) || run.control.signal.aborted) throw cause;
      const subclass = DEFAULT_FAULTS.find(([start]) => cause.code.startsWith(start))?.[1] ?? 'DATA_TYPE';
      const reason = `The default of ${quoteName(column.name)}, ${column.defaultSql}, is not a constant of the column's type.`;
      throw new PartwiseError(`INVALID_DEFAULT_VALUE.${subclass}`, reason, { cause });
    }
  }
}
