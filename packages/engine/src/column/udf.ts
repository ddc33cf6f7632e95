import { createRequire } from 'node:module';
import { PartwiseError } from '#planner/errors';
import { parseDataType } from '#planner/sql/parse';
import { Column } from './column.js';
import type { Named, Operand } from './column-types.js';
import type { CheckedDdl, DdlValue, ParsedType } from './ddl-types.js';
import { type TypedSchema, typeDdlOf } from './define-schema.js';
import { named, wrongArgument } from './expressions.js';
import type { Result } from './invoke.js';

export interface UdfOptions {
  /** False when equal arguments may give different results, so that a call is never moved or repeated. */
  readonly deterministic?: boolean;
}

/** It takes a column, or a column's name, for each parameter of the JavaScript function. */
export type Udf<Args extends unknown[], T> = <const List extends { [I in keyof Args]: Operand } & unknown[]>(
  ...args: List
) => Result<T | null, Named<List[number]>>;

/** What a function may return for a type: its values as `collect` gives them, or as `fromRows` takes them. */
type Returned<T> = T extends number
  ? number | bigint
  : T extends string
    ? string | number | bigint | Date
    : T extends object
      ? unknown
      : T;

/**
 * A column function from a JavaScript function, whose text each worker compiles for itself. So it can use its parameters
 * and Node's globals, but no variable from around it. NULL arrives as `null`.
 */
export function udf<Args extends unknown[], Ddl extends string>(
  fn: (...args: Args) => NoInfer<Returned<DdlValue<Ddl, ParsedType<Ddl>, unknown>>> | null | undefined,
  returns: CheckedDdl<Ddl, ParsedType<Ddl>>,
  options?: UdfOptions,
): Udf<Args, DdlValue<Ddl, ParsedType<Ddl>, unknown>>;
export function udf<Args extends unknown[], Row>(
  fn: (...args: Args) => unknown,
  returns: TypedSchema<Row>,
  options?: UdfOptions,
): Udf<Args, Row>;
export function udf(fn: unknown, returns: unknown, { deterministic = true }: UdfOptions = {}): unknown {
  if (typeof fn !== 'function') throw wrongArgument('a function', fn);
  if (typeof deterministic !== 'boolean') throw wrongArgument('true or false for deterministic', deterministic);
  const name = fn.name || 'udf';
  // Tools that keep functions' names wrap each inner one in a call of `__name`.
  const source = `const ${NAME_KEEPER} = (each) => each;\nexport default ${selfContained(String(fn), name)};`;
  const module = `data:text/javascript;base64,${Buffer.from(source).toString('base64')}`;
  const javascript = { name, module, returns: parseDataType(typeDdlOf(returns)), deterministic };
  return (...args: unknown[]) => new Column({ kind: 'call', name: 'udf', args: args.map(named), javascript });
}

const NAME_KEEPER = '__name';
const PARSING = { ecmaVersion: 'latest', sourceType: 'module', ranges: true } as const;

/** The function as an expression, once it is known to read nothing that a worker lacks. */
function selfContained(text: string, name: string): string {
  const require = createRequire(import.meta.url);
  const { parse } = require('acorn') as typeof import('acorn');
  const { analyze } = require('eslint-scope') as typeof import('eslint-scope');
  const refuse = (reason: string) =>
    new PartwiseError(
      'CANNOT_LOAD_FUNCTION_CLASS',
      `The function ${name} ${reason}. Pass the value as an argument, with lit(), or export the function from a module: ` +
        `session.registerFunction('f', { module: './f.js', returns: '...' }), then callFunction('f', ...).`,
    );
  // A method's text is an expression only inside an object.
  for (const expression of [`(${text})`, `Object.values({ ${text} })[0]`]) {
    let program: ReturnType<typeof parse>;
    try {
      program = parse(expression, PARSING);
    } catch {
      continue;
    }
    const { globalScope } = analyze(program as never, { ecmaVersion: 2025, sourceType: 'module' });
    const read = new Set(globalScope?.through.map(({ identifier }) => identifier.name));
    const outside = [...read].filter((each) => !(each in globalThis) && each !== NAME_KEEPER);
    if (outside.length === 0) return expression;
    throw refuse(`reads ${outside.join(', ')} from outside itself, where the workers cannot follow`);
  }
  throw refuse('has no source text that the workers can compile, as with a bound or built-in function');
}
