import { type Origin, PartwiseError } from '#planner/errors';
import { findFunction, functionNames } from '#planner/functions/registry';
import { matchesNamePattern } from '#planner/literals/name-pattern';
import type { FunctionStatement, SqlFunction } from '#planner/plan/scripting';
import { quoteParts, suggestNames } from '#planner/suggest-names';
import { quoteIfNeeded, schemaToDdl, typeName } from '#planner/types/data-type';
import type { Catalog } from '../catalog.js';
import { strings, table } from '../results.js';
import type { Outcome } from '../statement-queue.js';

type Node<Kind> = Extract<FunctionStatement, { kind: Kind }> & { readonly origin?: Origin };

const column = (name: string, lines: readonly string[]) =>
  table(
    strings(name),
    lines.map((line) => [line]),
  );

export function showFunctions({ which, pattern }: Node<'showFunctions'>, catalog: Catalog): Outcome {
  const builtIn = which === 'USER' ? [] : functionNames();
  const own = which === 'SYSTEM' ? [] : [...catalog.userFunctions.keys(), ...catalog.functions.keys()];
  return column(
    'function',
    [...new Set([...builtIn, ...own])].filter((name) => matchesNamePattern(name, pattern)).sort(),
  );
}

export function describeFunction({ name, extended, origin }: Node<'describeFunction'>, catalog: Catalog): Outcome {
  const key = name.join('.');
  const [routine, signature] = [catalog.functions.get(key), findFunction(key)?.signature];
  const described = (...lines: string[]) => column('function_desc', [`Function: ${key}`, ...lines]);
  if (catalog.userFunctions.has(key)) return described('Type: JAVASCRIPT');
  if (routine) return described(...linesAbout(routine, extended));
  if (signature) {
    const example = extended && signature.example ? [`Example: ${signature.example.join(' gives ')}`] : [];
    return described(`Usage: ${key}(${Object.keys(signature.parameters).join(', ')}) - ${signature.doc}`, ...example);
  }
  const known = [...functionNames(), ...catalog.functions.keys()].map((each) => [each]);
  const reason = `There is no function named ${quoteParts(name)}.${suggestNames(key, known, 3)}`;
  throw new PartwiseError('UNRESOLVED_ROUTINE', reason, { origin });
}

function linesAbout({ parameters, returns, comment, sql }: SqlFunction, extended: boolean): string[] {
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
