import { PartwiseError } from '../../errors.js';
import type { Expression } from '../../plan/expression.js';
import { isConstant } from '../../plan/walk-expression.js';
import { arrayType, mapType, structType, VOID } from '../../types/data-type.js';
import { wrongCount } from '../match-parameters.js';
import { type CallSite, lowered, scalar } from '../signature.js';
import { checkedKeyType, mapOptions } from './map-keys.js';

const anyNullable = (args: readonly Expression[]) => args.some(({ nullable }) => nullable);

function splitPairs(args: readonly Expression[], site: CallSite): [Expression[], Expression[]] {
  if (args.length % 2 === 1) throw wrongCount(site, 'an even number of', args.length);
  return [args.filter((_, i) => i % 2 === 0), args.filter((_, i) => i % 2 === 1)];
}

/** As `site.unify`, with the subclass that this function gives to arguments of different types. */
function unifyOr(subclass: string, args: readonly Expression[], site: CallSite): Expression[] {
  try {
    return site.unify(args);
  } catch (error) {
    if (!(error instanceof PartwiseError) || error.code !== 'DATATYPE_MISMATCH.DATA_DIFF_TYPES') throw error;
    throw new PartwiseError(`DATATYPE_MISMATCH.${subclass}`, error.data.reason, error.data.context);
  }
}

/** A struct whose fields have these names. */
export function structOf(names: readonly string[], values: readonly Expression[], site: CallSite): Expression {
  const fields = values.map(({ type, nullable }, i) => ({ name: names[i], type, nullable }));
  return { ...site.call('struct', ...values), type: structType(fields) };
}

function fieldName(name: Expression, site: CallSite): string {
  if (name.type.kind !== 'string' || !isConstant(name)) {
    throw site.mismatch('CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING', 'each field name must be a constant string');
  }
  const text = site.evaluate(name);
  if (text === null) throw site.mismatch('UNEXPECTED_NULL', 'a field name cannot be NULL');
  return text as string;
}

export const constructorFunctions = {
  array: scalar({
    doc: 'An array of the arguments, in their common type.',
    example: ['array(1, 2.5, NULL)', '[1.0, 2.5, null]'],
    parameters: { '...elements': 'any' },
    coerce: (args, site) => site.unify(args),
    returns: (args) => arrayType(args[0]?.type ?? VOID, anyNullable(args)),
    nullable: false,
  }),
  map: scalar({
    doc: 'A map of alternating keys and values. A NULL or repeated key is an error.',
    example: ["map('pear', 3, 'fig', 8)", '{pear -> 3, fig -> 8}'],
    parameters: { '...keysAndValues': 'any' },
    coerce(args, site) {
      const [keys, values] = splitPairs(args, site);
      const sides = [
        unifyOr('CREATE_MAP_KEY_DIFF_TYPES', keys, site),
        unifyOr('CREATE_MAP_VALUE_DIFF_TYPES', values, site),
      ];
      return args.map((_, i) => sides[i % 2][i >> 1]);
    },
    returns: (args, site) =>
      mapType(
        checkedKeyType(args[0]?.type ?? VOID, site),
        args[1]?.type ?? VOID,
        anyNullable(splitPairs(args, site)[1]),
      ),
    nullable: false,
    options: mapOptions,
  }),
  struct: scalar({
    doc: 'A struct of the arguments. A field takes the name of its column or alias, else `col1`, `col2` and so on.',
    example: ["struct('fig' AS item, 8).col2", '8'],
    parameters: { '...fields': 'any' },
    returns: (args, { argumentNames }) =>
      structType(args.map(({ type, nullable }, i) => ({ name: argumentNames[i] ?? `col${i + 1}`, type, nullable }))),
    nullable: false,
  }),
  named_struct: lowered({
    doc: 'A struct of alternating constant names and values.',
    example: ["named_struct('item', 'fig', 'count', 8).item", 'fig'],
    parameters: { '...namesAndValues': 'any' },
    lower(args, site) {
      const [names, values] = splitPairs(args, site);
      return structOf(
        names.map((name) => fieldName(name, site)),
        values,
        site,
      );
    },
  }),
};
