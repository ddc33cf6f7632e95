import { isAbsolute, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Signature } from '#planner/functions/signature';
import { userSignature } from '#planner/functions/user-function';
import { parseDataType } from '#planner/sql/parse';
import { type SchemaLike, typeDdlOf } from '../column/define-schema.js';
import { invalidOption } from '../session-options.js';

export interface FunctionDefinition {
  /** A file's URL or path. Each worker imports it. */
  readonly module: URL | string;
  /** The name of the exported function. By default, the default export. */
  readonly export?: string;
  /** The result's type as DDL, such as `'array<string>'`. */
  readonly returns: SchemaLike;
  /** False when equal arguments may give different results, so that a call is never moved or repeated. */
  readonly deterministic?: boolean;
}

export function userFunctionSignature(name: string, definition: FunctionDefinition): Signature {
  if (typeof name !== 'string' || name === '') throw invalidOption("A function's name", 'a string', name);
  const {
    module,
    export: exported = 'default',
    returns,
    deterministic = true,
  }: Partial<FunctionDefinition> = definition ?? {};
  if (typeof returns !== 'string' && typeof returns !== 'object')
    throw invalidOption('returns', "a type, such as 'string'", returns);
  if (typeof exported !== 'string') throw invalidOption('export', 'a string', exported);
  const url = moduleUrl(module);
  if (typeof deterministic !== 'boolean') throw invalidOption('deterministic', 'true or false', deterministic);
  return userSignature({ name, module: url, export: exported }, parseDataType(typeDdlOf(returns)), deterministic);
}

function moduleUrl(module: unknown): string {
  if (module instanceof URL) return module.href;
  if (typeof module !== 'string') throw invalidOption('module', 'a URL or a path', module);
  return !isAbsolute(module) && URL.canParse(module) ? module : pathToFileURL(resolve(module)).href;
}
