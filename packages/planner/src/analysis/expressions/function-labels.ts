/** How Spark writes some calls in a default column name. */
import { type DataType, isAnsiInterval, isIntegral, typeName } from '../../types/data-type.js';

const UPPER_CASE = new Set(
  [
    'acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh cot csc degrees e exp expm1 floor hypot log log10',
    'log1p log2 pi power radians sec signum sin sinh sqrt tan tanh rlike regexp rank dense_rank percent_rank',
    'spark_partition_id',
  ].flatMap((names) => names.split(' ')),
);

/** Aliases that are written as the function that they stand for. */
const RENAMED = new Map([
  ['array_agg', 'collect_list'],
  ['curdate', 'current_date'],
  ['current_database', 'current_schema'],
  ['dateadd', 'date_add'],
  ['random', 'rand'],
  ['string_agg', 'listagg'],
  ['to_varchar', 'to_char'],
]);

/** Only the first argument of these is written. */
const FIRST_ONLY = new Set(
  'approx_count_distinct first first_value last last_value from_csv from_json to_csv to_json'.split(' '),
);

export const VARIABLE = 'namedlambdavariable()';
const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';
const IDENTITY = `lambdafunction(${VARIABLE}, ${VARIABLE})`;
const NO_SECONDS = '0.000000';

/** The arguments that Spark fills in, and the position of the first. */
const DEFAULTS = new Map<string, readonly [position: number, ...values: string[]]>([
  ['round', [1, '0']],
  ['bround', [1, '0']],
  ['substring', [2, '2147483647']],
  ['substr', [2, '2147483647']],
  ['split', [2, '-1']],
  ['lpad', [2, ' ']],
  ['rpad', [2, ' ']],
  ['locate', [2, '1']],
  ['replace', [2, '']],
  ['regexp_replace', [3, '1']],
  ['regexp_extract', [2, '1']],
  ['regexp_extract_all', [2, '1']],
  ['sort_array', [1, 'true']],
  ['from_unixtime', [1, DEFAULT_PATTERN]],
  ['unix_timestamp', [0, 'current_timestamp()', DEFAULT_PATTERN]],
  ['to_unix_timestamp', [1, DEFAULT_PATTERN]],
  ['months_between', [2, 'true']],
  ['make_interval', [0, '0', '0', '0', '0', '0', '0', NO_SECONDS]],
  ['try_make_interval', [0, '0', '0', '0', '0', '0', '0', NO_SECONDS]],
  ['make_dt_interval', [0, '0', '0', '0', NO_SECONDS]],
  ['make_ym_interval', [0, '0', '0']],
  ['regexp_instr', [2, '0']],
  ['overlay', [3, '-1']],
  ['mask', [1, 'X', 'x', 'n', 'NULL']],
  ['sentences', [1, '', '']],
  ['str_to_map', [1, ',', ':']],
  ['aes_encrypt', [2, 'GCM', 'DEFAULT', '', '']],
  ['aes_decrypt', [2, 'GCM', 'DEFAULT', '']],
  ['try_aes_decrypt', [2, 'GCM', 'DEFAULT', '']],
  ['aggregate', [3, IDENTITY]],
  ['reduce', [3, IDENTITY]],
  ['approx_top_k', [1, '5', '10000']],
  ['lag', [1, '1', 'NULL']],
  ['lead', [1, '1', 'NULL']],
  ['percentile', [2, '1']],
  ['percentile_approx', [2, '10000']],
  ['approx_percentile', [2, '10000']],
  ['listagg', [1, 'NULL']],
]);

const INFIX = new Set(['+', '-', '*', '/', '%', 'div', '&', '|', '^', '=', '<=>', '<', '<=', '>', '>=', 'and', 'or']);
const SHIFTS = new Map([
  ['shiftleft', '<<'],
  ['shiftright', '>>'],
  ['shiftrightunsigned', '>>>'],
]);
const TRIMMED_SIDES = new Map([
  ['trim', 'BOTH'],
  ['ltrim', 'LEADING'],
  ['rtrim', 'TRAILING'],
]);
const PREFIX = new Map([
  ['not', 'NOT'],
  ['negative', '-'],
  ['positive', '+'],
]);
const POSTFIX = new Map([
  ['isnull', 'IS NULL'],
  ['isnotnull', 'IS NOT NULL'],
]);

/** A call of one of these is named as its argument is. */
const CAST_FUNCTIONS = new Set(
  'boolean tinyint smallint int bigint float double decimal date timestamp binary string'.split(' '),
);

/** A call without its clauses, given its arguments as text. */
export function callLabel(written: string, args: readonly string[], distinct = false): string {
  const name = RENAMED.get(written) ?? written;
  const [first, ...rest] = args;
  if (FIRST_ONLY.has(name) && rest.length > 0) return callLabel(name, [first], distinct);
  if (TRIMMED_SIDES.has(name) && rest.length > 0) return `TRIM(${TRIMMED_SIDES.get(name)} ${first} FROM ${rest[0]})`;
  if ((name === 'ceil' || name === 'floor') && rest.length > 0) return `${name}(${args.join(', ')})`;
  if (name === 'log' && rest.length === 0) return `LOG(E(), ${first})`;
  if (INFIX.has(name)) return `(${args.join(` ${name === 'div' ? name : name.toUpperCase()} `)})`;
  if (PREFIX.has(name)) return `(${PREFIX.get(name)} ${first})`;
  if (POSTFIX.has(name)) return `(${first} ${POSTFIX.get(name)})`;
  if (CAST_FUNCTIONS.has(name)) return first;
  switch (name) {
    case '~':
      return `~${first}`;
    case 'in':
      return `(${first} IN (${rest.join(', ')}))`;
    case 'like':
      return `${first} LIKE ${rest[0]}${rest.length > 1 && rest[1] !== '\\' ? ` ESCAPE '${rest[1]}'` : ''}`;
    case 'variant_get':
    case 'try_variant_get':
      return `${name}(${first}, ${rest[0]})`;
    case 'if':
      return `(IF(${args.join(', ')}))`;
    case 'extract':
      return `extract(${first} FROM ${rest[0]})`;
    case 'when': {
      const keyword = (i: number) => (i % 2 === 1 ? 'THEN' : i === args.length - 1 ? 'ELSE' : 'WHEN');
      return `CASE ${args.map((each, i) => `${keyword(i)} ${each}`).join(' ')} END`;
    }
  }
  const [position, ...defaults] = DEFAULTS.get(name) ?? [0];
  const all = [...args, ...(args.length < position ? [] : defaults.slice(args.length - position))];
  return `${UPPER_CASE.has(name) ? name.toUpperCase() : name}(${distinct ? 'DISTINCT ' : ''}${all.join(', ')})`;
}

/** A call that was written with an operator or with keywords. */
export function syntaxLabel(name: string, args: readonly string[]): string {
  if (SHIFTS.has(name)) return `(${args.join(` ${SHIFTS.get(name)} `)})`;
  if (name === 'concat') return args.reduce((left, right) => `concat(${left}, ${right})`);
  if (name === 'btrim') return callLabel('trim', args.toReversed());
  return callLabel(name === 'position' ? 'locate' : name, args);
}

const isMoment = ({ kind }: DataType) => kind === 'date' || kind === 'timestamp' || kind === 'timestamp_ntz';

/** A date or a timestamp plus or minus something, which Spark names after the function that it picks for the types. */
export function shiftedMomentLabel(
  sign: string,
  args: readonly string[],
  types: readonly DataType[],
): string | undefined {
  if (sign === '+' && !isMoment(types[0]) && isMoment(types[1]))
    return shiftedMomentLabel(sign, args.toReversed(), types.toReversed());
  const [[moment, amount], [momentType, amountType]] = [args, types];
  if (!isMoment(momentType)) return undefined;
  if (isIntegral(amountType)) return `${sign === '+' ? 'date_add' : 'date_sub'}(${moment}, ${amount})`;
  if (!isAnsiInterval(amountType)) return undefined;
  if (momentType.kind !== 'date' || typeName(amountType) !== 'interval day') return `${moment} ${sign} ${amount}`;
  const days = `extractansiintervaldays(${amount})`;
  return `date_add(${moment}, ${sign === '+' ? days : `(- ${days})`})`;
}
