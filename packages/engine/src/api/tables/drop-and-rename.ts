import { PartwiseError, unsupported } from '#planner/errors';
import { GLOBAL_DATABASE } from '#planner/settings';
import { quoteParts } from '#planner/suggest-names';
import type { Entry } from '#worker/entry/warehouse';
import { mayCreate } from './create-table.js';
import { type Command, quoted, type StatementRun } from './statement-run.js';
import { viewEntry } from './views.js';

export async function drop({ what, name, ifExists }: Command<'drop'>, run: StatementRun): Promise<void> {
  if (run.filesOf(name)) throw unsupported('DROP of a path. Delete its folder');
  let dropped: Entry[] = [];
  await run.change((contents) => {
    dropped = [];
    if (ifExists && !contents.relation(run.nameOf(name))) return contents;
    const entry = run.relation(name, contents);
    if (entry.kind !== what) {
      const reason = `${quoted(entry)} is a ${entry.kind}. Use DROP ${entry.kind.toUpperCase()}.`;
      throw new PartwiseError('WRONG_COMMAND_FOR_OBJECT_TYPE', reason);
    }
    dropped = [entry];
    return contents.without(entry);
  });
  await run.deleteFiles(dropped);
}

/** Only the catalog changes, and a table keeps its folder. */
export async function rename({ what, name, to }: Command<'rename'>, run: StatementRun): Promise<void> {
  const { views } = run.catalog;
  const temporary = run.temporaryView(name);
  if (temporary) {
    const isGlobal = name.length > 1;
    if (to.length > 1 && !(isGlobal && to[0].toLowerCase() === GLOBAL_DATABASE))
      throw new PartwiseError('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', "A temporary view's name has only one part.");
    const key = [...name.slice(0, -1), ...to.slice(-1)].join('.').toLowerCase();
    if (views.has(key))
      throw new PartwiseError('TABLE_OR_VIEW_ALREADY_EXISTS', `The view ${quoteParts(to)} exists already.`);
    views.set(key, temporary).delete(name.join('.').toLowerCase());
    return;
  }
  await run.change((contents) => {
    const entry = what === 'view' ? viewEntry(name, contents, run) : run.tableEntry(name, contents);
    const renamed = { ...entry, ...run.nameOf(to.length === 1 ? [entry.database, ...to] : to) };
    mayCreate(what, contents.relation(renamed), 'error');
    return contents.without(entry).with(renamed);
  });
}
