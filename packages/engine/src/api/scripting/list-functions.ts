import type { Origin } from '#planner/errors';
import { findFunction, functionNames } from '#planner/functions/registry';
import { matchesNamePattern } from '#planner/literals/name-pattern';
import { databaseName } from '#planner/plan/found-tables';
import type { FunctionDefinition, FunctionStatement } from '#planner/plan/scripting';
import { CATALOG_NAME } from '#planner/settings';
import { quoteIfNeeded, schemaToDdl, typeName } from '#planner/types/data-type';
import type { Bind, Catalog } from '../catalog.js';
import { onTables } from '../catalog-statement.js';
import /* defer */ * as remotely from '../remote-statement.js';
import { strings, table } from '../results.js';
import type { Outcome } from '../statement-queue.js';
import { unknownFunction } from './check-function.js';

type Node<Kind> = Extract<FunctionStatement, { kind: Kind }> & { readonly origin?: Origin };

const column = (name: string, lines: readonly string[]) =>
  table(
    strings(name),
    lines.map((line) => [line]),
  );

export function showFunctions(statement: Node<'showFunctions'>, catalog: Catalog, bind: Bind): Outcome {
  const { which, database, pattern, origin } = statement;
  const matches = (name: string) => matchesNamePattern(name, pattern);
  const builtIn = which === 'USER' ? [] : functionNames();
  const temporary = which === 'SYSTEM' ? [] : [...catalog.userFunctions.keys(), ...catalog.functions.keys()];
  const listed = (lasting: readonly string[]) =>
    column('function', [...new Set([...[...builtIn, ...temporary].filter(matches), ...lasting])].sort());
  if (catalog.options.remote !== undefined && (which === 'USER' || database || pattern !== undefined))
    return remotely.onSpark(
      statement,
      catalog,
      bind,
      temporary.filter(matches).map((name) => [name]),
    );
  if (which === 'SYSTEM' || !(catalog.hasTables || database)) return listed([]);
  const within = database ? databaseName(database) : catalog.settings.database;
  return onTables(catalog, origin, async ({ functions }, run) =>
    listed(
      functions
        .functionsIn(within, run)
        .filter(matches)
        .map((name) => `${CATALOG_NAME}.${within}.${name}`),
    ),
  );
}

export function describeFunction(statement: Node<'describeFunction'>, catalog: Catalog, bind: Bind): Outcome {
  const { name, extended, origin } = statement;
  const key = name.join('.');
  const [temporary, signature] = [catalog.functions.get(key), findFunction(key)?.signature];
  const described = (title: string, ...lines: string[]) => column('function_desc', [`Function: ${title}`, ...lines]);
  const describedSql = (definition?: FunctionDefinition) => {
    if (!definition) throw unknownFunction(name, catalog, origin);
    return described(definition.name.join('.'), ...linesAbout(definition, extended));
  };
  if (catalog.userFunctions.has(key)) return described(key, 'Type: JAVASCRIPT');
  if (signature) {
    const usage = `Usage: ${key}(${Object.keys(signature.parameters).join(', ')}) - ${signature.doc}`;
    return described(
      key,
      usage,
      ...(extended && signature.example ? [`Example: ${signature.example.join(' gives ')}`] : []),
    );
  }
  if (!temporary && catalog.options.remote !== undefined) return remotely.onSpark(statement, catalog, bind);
  if (temporary || !catalog.hasTables) return describedSql(temporary?.definition);
  return onTables(catalog, origin, async ({ functions }, run) => describedSql(functions.findFunction(name, run)));
}

function linesAbout({ parameters, returns, comment, sql }: FunctionDefinition, extended: boolean): string[] {
  const inputs = parameters.map(
    ({ name, type, defaultSql }) =>
      `${quoteIfNeeded(name)} ${typeName(type)}${defaultSql ? ` DEFAULT ${defaultSql}` : ''}`,
  );
  const result =
    returns.kind === 'table' ? returns.columns && schemaToDdl(returns.columns) : returns.type && typeName(returns.type);
  return [
    `Type: ${returns.kind.toUpperCase()}`,
    `Input: ${inputs.join(', ') || '()'}`,
    `Returns: ${result ?? 'what the body gives'}`,
    ...(comment === undefined ? [] : [`Comment: ${comment}`]),
    ...(extended ? [`Body: ${sql}`] : []),
  ];
}
