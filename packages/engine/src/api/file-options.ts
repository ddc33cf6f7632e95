import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';
import type { FileOptionName } from '#worker/entry/tables';
import type { IsLiteral } from '../column/ddl-types.js';

export type OptionValue = string | number | boolean;

/** Options under Spark's names, in any letter case. */
export type Options = Readonly<Record<string, OptionValue | undefined>>;

type Spellings<Name extends string> = Name | Lowercase<Name> | Uppercase<Name> | Capitalize<Name>;

/** The options that exist, but for those that the caller types itself. Hadoop's have a dot, and are not checked. */
export type NamedOptions<Typed = never> = {
  readonly [Name in Exclude<Spellings<FileOptionName | 'timestampNtzFormat'>, Typed>]?: OptionValue;
} & { readonly [hadoopOption: `${string}.${string}`]: OptionValue | undefined };

/** The name, or a sentence for the compiler to show if no option has it in any letter case. */
export type OptionName<Name extends string> =
  IsLiteral<Name> extends false
    ? Name
    : Lowercase<Name> extends Lowercase<FileOptionName> | `${string}.${string}`
      ? Name
      : `There is no option '${Name}'`;

export const invalidArgument = (reason: string) => new PartwiseError('INVALID_PARAMETER_VALUE', reason);

/** Options as plans hold them: text under lower-case names. */
export function fileOptions(options: Options = {}): FileOptions {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw invalidArgument('Options must be an object. Give several paths as an array.');
  return Object.fromEntries(
    Object.entries(options).flatMap(([name, value]) => {
      if (value === undefined) return [];
      if (!['string', 'number', 'boolean'].includes(typeof value))
        throw invalidArgument(`The option ${name} must be a string, a number or a boolean.`);
      return [[name.toLowerCase(), String(value)]];
    }),
  );
}

export function pathText(path: string | URL): string {
  if (path instanceof URL) return path.href;
  if (typeof path === 'string') return path;
  throw invalidArgument(`A path must be a string or a URL, not ${typeof path}.`);
}
