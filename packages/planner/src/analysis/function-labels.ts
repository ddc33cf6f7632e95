/** How Spark writes some calls in a default column name. */

const UPPER_CASE = new Set(
  [
    'acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh cot csc degrees e exp expm1 floor hypot log log10',
    'log1p log2 pi power radians sec signum sin sinh sqrt tan tanh rlike regexp rank dense_rank percent_rank',
  ].flatMap((names) => names.split(' ')),
);

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';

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
  ['unix_timestamp', [1, DEFAULT_PATTERN]],
  ['lag', [1, '1', 'NULL']],
  ['lead', [1, '1', 'NULL']],
  ['percentile', [2, '1']],
  ['percentile_approx', [2, '10000']],
  ['approx_percentile', [2, '10000']],
  ['listagg', [1, 'NULL']],
  ['string_agg', [1, 'NULL']],
]);

const INFIX = new Set(['+', '-', '*', '/', '%', 'div', '&', '|', '^', '=', '<=>', '<', '<=', '>', '>=', 'and', 'or']);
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
export function callLabel(name: string, args: readonly string[], distinct = false): string {
  const [first, ...rest] = args;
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
      return `${first} LIKE ${rest[0]}`;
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
