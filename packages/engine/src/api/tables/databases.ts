import { PartwiseError, unsupported } from '#planner/errors';
import { databaseName } from '#planner/plan/found-tables';
import { CATALOG_NAME, DEFAULT_DATABASE, GLOBAL_DATABASE } from '#planner/settings';
import { quoteName } from '#planner/types/data-type';
import { formatInSql } from '#worker/entry/tables';
import type { Entry } from '#worker/entry/warehouse';
import { withProperties } from './alter-entry.js';
import type { Command, StatementRun } from './statement-run.js';

export function createDatabase(
  { name: parts, ifNotExists, comment, properties }: Command<'createDatabase'>,
  run: StatementRun,
) {
  const name = databaseName(parts);
  if (name === GLOBAL_DATABASE || name === CATALOG_NAME || formatInSql(name))
    throw unsupported(`a database called ${name}, since ${name}.x means something else`);
  return run.change((contents) => {
    if (!contents.findDatabase(name)) return contents.withDatabase({ name, comment, properties });
    if (ifNotExists) return contents;
    throw new PartwiseError('SCHEMA_ALREADY_EXISTS', `The database ${quoteName(name)} exists already.`);
  });
}

export const alterDatabase = ({ name, properties }: Command<'alterDatabase'>, run: StatementRun) =>
  run.change((contents) =>
    contents.withDatabase(withProperties(contents.database(databaseName(name)), { kind: 'setProperties', properties })),
  );

export async function dropDatabase({ name: parts, ifExists, cascades }: Command<'dropDatabase'>, run: StatementRun) {
  const name = databaseName(parts);
  if (name === DEFAULT_DATABASE)
    throw new PartwiseError('UNSUPPORTED_FEATURE.DROP_DATABASE', 'The default database cannot be dropped.');
  let dropped: Entry[] = [];
  await run.change((contents) => {
    dropped = contents.entries.filter(({ database }) => database === name);
    if (ifExists && !contents.findDatabase(name)) return contents;
    contents.database(name);
    if (dropped.length === 0 || cascades) return contents.withoutDatabase(name);
    const reason = `The database ${quoteName(name)} has ${quoteName(dropped[0].name)} in it. To drop all that it has, add CASCADE.`;
    throw new PartwiseError('SCHEMA_NOT_EMPTY', reason);
  });
  await run.deleteFiles(dropped);
}

export function use({ name }: Command<'use'>, { catalog, contents }: StatementRun): void {
  const database = databaseName(name);
  if (database === CATALOG_NAME) return;
  catalog.settings = { ...catalog.settings, database: contents.database(database).name, uses: [[database]] };
}
