import type { Expression } from '../plan/expression.js';
import { comparisonType, equalityType } from '../types/coercion.js';
import {
  arrayType,
  BOOLEAN,
  type DataType,
  isComparable,
  isOrderable,
  structType,
  typeName,
} from '../types/data-type.js';
import { share } from './share.js';
import { type CallSite, lowered, scalar } from './signature.js';

/** Structs compare by position, so one side takes the other's field names before their common type is sought. */
function namedLike(type: DataType, model: DataType): DataType {
  if (type.kind === 'array' && model.kind === 'array')
    return arrayType(namedLike(type.element, model.element), type.containsNull);
  if (type.kind !== 'struct' || model.kind !== 'struct' || type.fields.length !== model.fields.length) return type;
  return structType(
    type.fields.map((field, i) => ({
      ...field,
      name: model.fields[i].name,
      type: namedLike(field.type, model.fields[i].type),
    })),
  );
}

function checkComparable(type: DataType, ordered: boolean, site: CallSite): void {
  if (ordered ? isOrderable(type) : isComparable(type)) return;
  throw site.mismatch('INVALID_ORDERING_TYPE', `values of ${typeName(type)} cannot be compared`);
}

const toComparable =
  (ordered: boolean) =>
  ([left, right]: readonly Expression[], site: CallSite) => {
    const type = (ordered ? comparisonType : equalityType)(
      left.type,
      namedLike(right.type, left.type),
      site.settings.ansi,
    );
    if (!type)
      throw site.mismatch(
        'BINARY_OP_DIFF_TYPES',
        `${typeName(left.type)} and ${typeName(right.type)} cannot be compared`,
      );
    checkComparable(type, ordered, site);
    return [site.cast(left, type), site.cast(right, type)];
  };

const operands = { parameters: { left: 'any', right: 'any' }, returns: BOOLEAN } as const;

const ordering = (operator: string, relation: string, result: string) =>
  scalar({
    ...operands,
    doc: `Whether the left side is ${relation} the right.`,
    example: [`2 ${operator} 3`, result],
    coerce: toComparable(true),
  });

const extreme = (name: string, result: string) =>
  scalar({
    doc: `The ${name} of the values, skipping NULLs.`,
    example: [`${name}(4, NULL, 9, 2)`, result],
    parameters: { first: 'orderable', second: 'orderable', '...more': 'orderable' },
    coerce(args, site) {
      const kinds = new Set(args.map(({ type }) => type.kind).filter((kind) => kind !== 'void'));
      if (kinds.has('string') && kinds.size > 1)
        throw site.mismatch('DATA_DIFF_TYPES', 'strings cannot be mixed with other types');
      return site.unify(args);
    },
    returns: ([first]) => first.type,
    nullable: (args) => args.every(({ nullable }) => nullable),
  });

export const comparisonFunctions = {
  '=': scalar({
    ...operands,
    aliases: ['=='],
    doc: 'Whether the sides are equal. NaN equals NaN.',
    example: ['array(1, 2) = array(1, 2)', 'true'],
    coerce: toComparable(false),
  }),
  '<=>': scalar({
    ...operands,
    aliases: ['equal_null'],
    doc: 'Whether the sides are equal or both NULL. It is never NULL itself.',
    example: ['NULL <=> 7', 'false'],
    coerce: toComparable(false),
    nullable: false,
  }),
  '<': ordering('<', 'less than', 'true'),
  '<=': ordering('<=', 'at most', 'true'),
  '>': ordering('>', 'greater than', 'false'),
  '>=': ordering('>=', 'at least', 'false'),
  between: lowered({
    doc: 'Whether the value lies between the bounds, which are included.',
    example: ['7 BETWEEN 1 AND 7', 'true'],
    parameters: { value: 'any', low: 'any', high: 'any' },
    lower: ([value, low, high], site) =>
      share(value, site, (x) => site.call('and', site.call('>=', x, low), site.call('<=', x, high))),
  }),
  in: scalar({
    doc: 'True if the value equals an item, else NULL if it or an item is NULL, else false.',
    example: ["'b' IN ('a', 'b')", 'true'],
    parameters: { value: 'any', '...items': 'any' },
    coerce(args, site) {
      const unified = site.unify(args.map((item) => site.cast(item, namedLike(item.type, args[0].type))));
      checkComparable(unified[0].type, true, site);
      return unified;
    },
    returns: BOOLEAN,
  }),
  greatest: extreme('greatest', '9'),
  least: extreme('least', '2'),
};
