// Permanent SQL functions.
import { bindFunction } from '#planner/analysis/bind-names';
import { unsupported } from '#planner/errors';
import type { NameParts } from '#planner/plan/catalog-command';
import type { CreateFunction, SqlFunction } from '#planner/plan/scripting';
import { CATALOG_NAME } from '#planner/settings';
import type { Bind } from '../catalog.js';
import { alreadyExists, callsItself, checkDataAccess, trialOf, unknownFunction } from '../scripting/check-function.js';
import { checkLasting } from './check-lasting.js';
import { storedSql } from './named-tables.js';
import { quoted, type StatementRun } from './statement-run.js';

export async function createFunction({ definition, ifExists, sql }: CreateFunction, run: StatementRun, bind: Bind) {
  const name = run.nameOf(definition.name);
  const key = `${name.database}.${name.name}`;
  const qualified = { ...definition, name: [CATALOG_NAME, name.database, name.name] };
  const isWanted = (exists: unknown) => {
    if (exists && ifExists === 'error') throw alreadyExists(qualified);
    return !exists || ifExists === 'replace';
  };
  if (name.name.includes('.')) throw unsupported("a dot inside a permanent function's name");
  run.contents.database(name.database);
  if (!isWanted(run.contents.function(name))) return;
  await checkLasting(
    {
      subject: `The function ${quoted(name)}`,
      planOf: (binder) => trialOf(qualified, bindFunction(qualified, binder)),
      inspect({ plan, tables }) {
        if (tables.functions.has(key) && !tables.functions.get(key)) throw callsItself(qualified);
        checkDataAccess(qualified, plan, tables);
      },
    },
    run,
    bind,
  );
  const entry = { kind: 'function', ...name, ...storedSql(sql, run.query.settings) } as const;
  await run.change((contents) => (isWanted(contents.function(name)) ? contents.with(entry) : contents));
}

export const dropFunction = (parts: NameParts, ifExists: boolean, run: StatementRun) =>
  run.change((contents) => {
    const entry = contents.function(run.nameOf(parts));
    if (!entry && !ifExists) throw unknownFunction(parts, run.catalog);
    return entry ? contents.without(entry) : contents;
  });

export function findFunction(parts: NameParts, run: StatementRun): SqlFunction | undefined {
  const entry = run.contents.function(run.nameOf(parts));
  return entry && run.tables.functionOf(entry);
}

export function functionsIn(database: string, { contents }: StatementRun): string[] {
  contents.database(database);
  return contents.entries.flatMap((each) => (each.kind === 'function' && each.database === database ? each.name : []));
}
