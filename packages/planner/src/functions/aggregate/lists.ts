import { PartwiseError } from '../../errors.js';
import { type Expression, literal, type SortKey } from '../../plan/expression.js';
import { fingerprint, isConstant } from '../../plan/walk-expression.js';
import { arrayType, BINARY, containsType, DOUBLE, field, STRING, structType, typeName } from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { aggregate, type CallSite } from '../signature.js';
import { onlySortKey, refuseDistinct, withinGroupError } from './within-group.js';

export interface ListaggOptions {
  readonly delimiter: string | Uint8Array;
  readonly order: readonly Omit<SortKey, 'expression'>[];
}

const listOfFirst = ([value]: readonly Expression[]) => arrayType(value.type, false);

/** The value, the delimiter, then the sort keys. */
function listaggArguments([value, delimiter]: readonly Expression[], site: CallSite): Expression[] {
  const hasDelimiter = delimiter !== undefined && site.constant(delimiter, 'the delimiter') !== null;
  if (hasDelimiter && delimiter.type.kind !== value.type.kind) {
    const types = `${typeName(value.type)} and ${typeName(delimiter.type)}`;
    throw site.mismatch('DATA_DIFF_TYPES', `the value and the delimiter must have one type, not ${types}`);
  }
  const keys = (site.withinGroup ?? []).map(({ expression }) => castFor(expression, 'orderable', 'a sort key', site));
  if (site.distinct && keys.some((key) => fingerprint(key) !== fingerprint(value)))
    throw withinGroupError('MISMATCH_WITH_DISTINCT_INPUT', 'with DISTINCT can order only by its value', site);
  return [value, hasDelimiter ? delimiter : literal('', STRING), ...keys];
}

function modeArguments([value, deterministic]: readonly Expression[], site: CallSite): Expression[] {
  if (!value) return [onlySortKey(site).expression];
  refuseDistinct(site);
  if (site.withinGroup) throw withinGroupError('WRONG_NUM_ORDERINGS', 'takes a value or WITHIN GROUP, not both', site);
  if (!deterministic) return [value];
  const reason = 'The second argument of mode must be a constant boolean.';
  if (!isConstant(deterministic)) throw new PartwiseError('NON_FOLDABLE_ARGUMENT', reason);
  if (site.evaluate(deterministic) === null) throw site.mismatch('UNEXPECTED_NULL', 'deterministic must not be NULL');
  if (deterministic.type.kind !== 'boolean') throw new PartwiseError('UNEXPECTED_INPUT_TYPE', reason);
  return [value];
}

export const listFunctions = {
  collect_list: aggregate({
    aliases: ['array_agg'],
    doc: 'The values that are not NULL, as an array in the order of their rows.',
    example: ['SELECT collect_list(x) FROM VALUES (9), (NULL), (7), (9) AS t(x)', '[9, 7, 9]'],
    parameters: { value: 'any' },
    returns: listOfFirst,
    nullable: false,
    distinct: 'kernel',
    seesOrder: true,
  }),
  collect_set: aggregate({
    doc: 'The distinct values that are not NULL, as an array in the order in which each first appears.',
    example: ['SELECT collect_set(x) FROM VALUES (9), (NULL), (7), (9) AS t(x)', '[9, 7]'],
    parameters: { value: 'any' },
    coerce(args, site) {
      if (!containsType(args[0].type, ({ kind }) => kind === 'map')) return args;
      throw site.mismatch('UNSUPPORTED_INPUT_TYPE', 'a set cannot hold maps');
    },
    returns: listOfFirst,
    nullable: false,
    distinct: 'ignored',
    seesOrder: true,
  }),
  listagg: aggregate({
    aliases: ['string_agg'],
    doc: 'The strings or binary values that are not NULL, joined in the order of WITHIN GROUP, else of their rows.',
    example: ["SELECT listagg(x, '/') WITHIN GROUP (ORDER BY x) FROM VALUES ('pear'), ('fig') AS t(x)", 'fig/pear'],
    parameters: { value: [STRING, BINARY], 'delimiter?': [STRING, BINARY] },
    clauses: ['withinGroup'],
    coerce: listaggArguments,
    options: ([, delimiter], site): ListaggOptions => ({
      delimiter: site.evaluate(delimiter) as string | Uint8Array,
      order: (site.withinGroup ?? []).map(({ descending, nullsFirst }) => ({ descending, nullsFirst })),
    }),
    returns: ([value]) => value.type,
    state: ({ args: [value, , ...keys] }) =>
      arrayType(structType([value, ...keys].map(({ type }, i) => field(`_${i}`, type)))),
    distinct: 'kernel',
    seesOrder: true,
  }),
  mode: aggregate({
    doc: 'The most frequent value. Of those that tie it gives the least, or the first in the order of WITHIN GROUP.',
    example: ['SELECT mode(x) FROM VALUES (9), (7), (9) AS t(x)', '9'],
    parameters: { 'value?': 'any', 'deterministic?': 'any' },
    clauses: ['withinGroup'],
    coerce: modeArguments,
    options: (_, site) => ({ descending: site.withinGroup?.[0].descending ?? false }),
    returns: ([value]) => value.type,
    state: ({ type }) => arrayType(structType([field('value', type), field('count', DOUBLE)])),
  }),
};
