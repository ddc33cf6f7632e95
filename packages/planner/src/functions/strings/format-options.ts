// The schema and options arguments of the JSON and CSV functions.

import { PartwiseError, unsupported } from '../../errors.js';
import type { Expression } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import { parseDataType, parseSchema } from '../../sql/parse.js';
import { allowingNulls } from '../../types/coercion.js';
import { type DataType, structType } from '../../types/data-type.js';
import type { CallSite } from '../signature.js';

/** By lower-case name. As in Spark, an unknown option is ignored. */
export type FormatOptions = Readonly<Record<string, string | undefined>>;

/** Options that would change Spark's answer, with the one value of each that is implemented. */
const FIXED = new Map([
  ['locale', 'en-us'],
  ['encoding', 'utf-8'],
  ['charset', 'utf-8'],
  ['enabledatetimeparsingfallback', 'false'],
  ['unescapedquotehandling', 'stop_at_delimiter'],
  ['chartoescapequoteescaping', ''],
  ['comment', ''],
]);

export function formatOptions(argument: Expression | undefined, site: CallSite): FormatOptions {
  if (!argument) return {};
  const { type } = argument;
  if (type.kind !== 'map' || !isConstant(argument)) {
    throw new PartwiseError('INVALID_OPTIONS.NON_MAP_FUNCTION', 'The options must be a call of map() on constants.');
  }
  const entries = (site.evaluate(argument) ?? []) as [string, string | null][];
  if (entries.length > 0 && (type.key.kind !== 'string' || type.value.kind !== 'string')) {
    throw new PartwiseError('INVALID_OPTIONS.NON_STRING_TYPE', 'The names and values of the options must be strings.');
  }
  for (const [name, value] of entries) {
    const only = FIXED.get(name.toLowerCase());
    if (only !== undefined && only !== value?.toLowerCase()) throw unsupported(`${name} = '${value}' in ${site.name}`);
  }
  const options = Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), value ?? undefined]));
  if (site.name.startsWith('from_') && options.mode?.toUpperCase() === 'DROPMALFORMED') {
    throw new PartwiseError('PARSE_MODE_UNSUPPORTED', `The mode of ${site.name} must be PERMISSIVE or FAILFAST.`);
  }
  return options;
}

/** Whether JSON that becomes a variant may repeat a key, whose last value then stands. */
export const allowsDuplicateKeys = ({ settings }: CallSite) =>
  settings.config['spark.sql.variant.allowDuplicateKeys']?.trim().toLowerCase() === 'true';

/** A type, or a list of columns, in DDL. Text may lack any value, so everything in the result is nullable. */
export function schemaArgument(argument: Expression, site: CallSite): DataType {
  const ddl = argument.type.kind === 'string' && isConstant(argument) ? site.evaluate(argument) : null;
  if (typeof ddl !== 'string') {
    throw new PartwiseError('INVALID_SCHEMA.NON_STRING_LITERAL', 'The schema must be a constant string.');
  }
  if (/^\s*\{/.test(ddl)) throw unsupported("a schema written as JSON. Write it as DDL, such as 'a INT, b STRING'");
  try {
    return allowingNulls(parseDataType(ddl));
  } catch (typeError) {
    try {
      return allowingNulls(structType(parseSchema(ddl)));
    } catch (listError) {
      const error = /^\s*\w+\s*</.test(ddl) ? typeError : listError;
      if (!(error instanceof PartwiseError)) throw error;
      const code = error.code === 'UNSUPPORTED_DATATYPE' ? 'PARSE_SYNTAX_ERROR' : error.code;
      throw new PartwiseError(code, `The schema '${ddl}' is invalid. ${error.data.reason}`);
    }
  }
}

/** The argument of a `schema_of_` function. */
export function checkSample([sample]: readonly Expression[], site: CallSite): Expression {
  if (site.constant(sample, 'the sample') === null) throw site.mismatch('UNEXPECTED_NULL', 'the sample cannot be NULL');
  if (sample.type.kind !== 'string') throw site.mismatch('UNEXPECTED_INPUT_TYPE', 'the sample must be a string');
  return sample;
}
