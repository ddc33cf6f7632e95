import { PartwiseError } from '#planner/errors';
import type { CreateView, NameParts } from '#planner/plan/catalog-command';
import { selectedColumns } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Schema } from '#planner/types/data-type';
import { type Contents, type EntryName, storedColumn, type ViewEntry } from '#worker/entry/warehouse';
import type { Query } from '../../backend/backend.js';
import type { Bind } from '../catalog.js';
import { withProperties } from './alter-entry.js';
import { checkLasting } from './check-lasting.js';
import { refuseRepeats } from './columns.js';
import { mayCreate } from './create-table.js';
import { storedSql } from './named-tables.js';
import { type Command, quoted, type StatementRun } from './statement-run.js';

export function viewEntry(parts: NameParts, contents: Contents, run: StatementRun): ViewEntry {
  const entry = run.relation(parts, contents);
  if (entry.kind === 'view') return entry;
  throw new PartwiseError('EXPECT_VIEW_NOT_TABLE.USE_ALTER_TABLE', `${quoted(entry)} is a table. Use ALTER TABLE.`);
}

export async function createView(view: CreateView, run: StatementRun, bind: Bind) {
  const { ifExists, columns: listed } = view;
  if (ifExists === 'alter' && run.temporaryView(view.name)) {
    const plan = Object.assign(bind(view.query), { isView: true });
    await run.schemaOf(plan);
    run.catalog.views.set(view.name.join('.').toLowerCase(), plan);
    return;
  }
  const name = run.nameOf(view.name);
  const stored = storedSql(view.sql, run.query.settings);
  const schema = await checkedSchema(view, name, run, bind);
  if (listed && listed.length !== schema.length) {
    const which = listed.length > schema.length ? 'NOT_ENOUGH' : 'TOO_MANY';
    const reason = `The view has ${listed.length} columns, and its query gives ${schema.length}.`;
    throw new PartwiseError(`CREATE_VIEW_COLUMN_ARITY_MISMATCH.${which}_DATA_COLUMNS`, reason);
  }
  const isFixed = hasFixedColumns(view.query);
  const columns = selectedColumns(schema).map((column, i) => ({
    ...storedColumn({ ...column, ...listed?.[i] }),
    from: isFixed ? undefined : column.name,
  }));
  refuseRepeats(columns.map((column) => column.name));
  const { comment, properties, schemaMode: mode = 'COMPENSATION' } = view;
  // A list of columns holds their names and number.
  const schemaMode = listed && mode === 'EVOLUTION' ? 'TYPE EVOLUTION' : mode;
  await run.change((contents) => {
    if (ifExists === 'alter') return contents.with({ ...viewEntry(view.name, contents, run), ...stored, columns });
    if (!mayCreate('view', contents.relation(name), ifExists)) return contents;
    return contents.with({ kind: 'view', ...name, ...stored, columns, schemaMode, comment, properties });
  });
}

function checkedSchema(view: CreateView, name: EntryName, run: StatementRun, bind: Bind): Promise<Schema> {
  const replaces =
    view.ifExists !== 'error' && view.ifExists !== 'ignore' && run.contents.relation(name)?.kind === 'view';
  const inspect = ({ tables }: Query) => {
    if (
      replaces &&
      [...tables.byNode.values()].some((each) => each.database === name.database && each.name === name.name)
    )
      throw new PartwiseError('RECURSIVE_VIEW', `The view ${quoted(name)} would read itself.`);
  };
  return checkLasting(
    { subject: `The view ${quoted(name)}`, planOf: (binder) => binder(view.query), inspect },
    run,
    bind,
  );
}

/** Whether the text alone says which column is where. */
function hasFixedColumns(plan: UnresolvedPlan): boolean {
  if (plan.kind === 'select') return plan.items.every(({ kind }) => kind !== 'star');
  if (plan.kind === 'setOperation') return hasFixedColumns(plan.left);
  return plan.kind === 'with' || plan.kind === 'sort' || plan.kind === 'limit' ? hasFixedColumns(plan.child) : false;
}

export function alterView({ name, change }: Command<'alterView'>, run: StatementRun): Promise<void> {
  return run.change((contents) => {
    const view = viewEntry(name, contents, run);
    return contents.with(
      change.kind === 'schemaMode' ? { ...view, schemaMode: change.schemaMode } : withProperties(view, change),
    );
  });
}
