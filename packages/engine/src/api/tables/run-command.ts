import type { CatalogCommand } from '#planner/plan/catalog-command';
import { COMMAND_RESULTS } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { CATALOG_NAME } from '#planner/settings';
import type { Bind } from '../catalog.js';
import { noResult, resultOf } from '../results.js';
import { cache, uncache } from './cache-table.js';
import { changeTable, dropPartitions, refresh, writeDirectory } from './change-table.js';
import { createTable } from './create-table.js';
import { alterDatabase, createDatabase, dropDatabase, use } from './databases.js';
import { describeDatabase, described } from './describe.js';
import { drop, rename } from './drop-and-rename.js';
import { namesResult, showExtended, showPartitions, showProperties, showRelations } from './show.js';
import { createStatement } from './show-create.js';
import type { StatementRun } from './statement-run.js';
import { alterView, createView } from './views.js';

export { describe } from './describe.js';
export * as functions from './functions.js';
export { insertInto, saveAsTable } from './save-table.js';
export { StatementRun } from './statement-run.js';

/** The command's plans are bound and prepared. Gives the plan of its result. */
export async function runCommand(command: CatalogCommand, run: StatementRun, bind: Bind): Promise<UnresolvedPlan> {
  const done = async (work: unknown) => {
    await work;
    return noResult();
  };
  switch (command.kind) {
    case 'change': {
      const rows = await changeTable(command.table, command.command, run);
      const columns = COMMAND_RESULTS[command.command.kind];
      return columns ? resultOf(columns, rows) : noResult();
    }
    case 'several':
      // A mistaken name is found before anything is written.
      for (const each of command.commands) if (each.kind === 'change') run.table(each.table);
      for (const each of command.commands) await runCommand(each, run, bind);
      return noResult();
    case 'createTable':
      return done(createTable(command, run));
    case 'createView':
      return done(createView(command, run, bind));
    case 'alterView':
      return done(alterView(command, run));
    case 'writeDirectory':
      return done(writeDirectory(command, run));
    case 'drop':
      return done(drop(command, run));
    case 'rename':
      return done(rename(command, run));
    case 'dropPartitions':
      return done(dropPartitions(command, run));
    case 'refresh':
      return done(refresh(command, run));
    case 'cache':
      return done(cache(command, run));
    case 'uncache':
      return done(uncache(command, run));
    case 'createDatabase':
      return done(createDatabase(command, run));
    case 'alterDatabase':
      return done(alterDatabase(command, run));
    case 'dropDatabase':
      return done(dropDatabase(command, run));
    case 'use':
      return done(use(command, run));
    case 'describeDatabase':
      return describeDatabase(command, run);
    case 'showRelations':
      return showRelations(command, run);
    case 'showExtended':
      return showExtended(command, run);
    case 'showDatabases':
      return namesResult(
        'namespace',
        run.contents.databases.map(({ name }) => name),
        command.pattern,
      );
    case 'showCatalogs':
      return namesResult('catalog', [CATALOG_NAME], command.pattern);
    case 'showCurrent':
      return resultOf('catalog string not null, namespace string not null', [
        [CATALOG_NAME, run.query.settings.database],
      ]);
    case 'showColumns':
      return resultOf(
        'col_name string not null',
        (await described(command.table, run)).columns.map(({ name }) => [name]),
      );
    case 'showCreate':
      return namesResult('createtab_stmt', [await createStatement(command.table, run)]);
    case 'showProperties':
      return showProperties(command, run);
    case 'showPartitions':
      return showPartitions(command, run);
  }
}
