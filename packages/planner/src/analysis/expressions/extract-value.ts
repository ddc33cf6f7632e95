import type { Origin } from '../../errors.js';
import { PartwiseError } from '../../errors.js';
import { lambdaOf } from '../../functions/match-parameters.js';
import { callSite } from '../../functions/resolve-call.js';
import { type Expression, getField, literal } from '../../plan/expression.js';
import { suggestNames } from '../../suggest-names.js';
import { quoteName, STRING, type StructType, typeName } from '../../types/data-type.js';
import { analysisError, type Environment } from '../environment.js';
import { sameName } from '../relation.js';

export const extractField = (child: Expression, name: string, environment: Environment, origin?: Origin) =>
  extractValue(child, literal(name, STRING), environment, origin);

/** `child[key]` and `child.key`: a struct's field, that field of each struct in an array, an element or a map's value. */
export function extractValue(child: Expression, key: Expression, { context }: Environment, origin?: Origin) {
  const { type } = child;
  const name = key.kind === 'literal' && key.type.kind === 'string' && typeof key.value === 'string' ? key.value : null;
  if (type.kind === 'struct') {
    if (name !== null) return getField(child, fieldOrdinal(type, name, origin));
    throw analysisError('INVALID_EXTRACT_FIELD_TYPE', 'The name of a field must be a string literal.', origin);
  }
  const site = callSite(context, { name: '[]', origin });
  if (type.kind === 'array' && type.element.kind === 'struct' && name !== null) {
    const ordinal = fieldOrdinal(type.element, name, origin);
    return site.call(
      'transform',
      child,
      lambdaOf(1, (element) => getField(element, ordinal)),
    );
  }
  if (type.kind === 'array' || type.kind === 'map') return site.call('[]', child, key);
  const advice = type.kind === 'variant' ? ' A path into one starts with a colon, as in v:name.' : '';
  const reason = `Only a struct, an array or a map has parts to extract, and this is of type ${typeName(type)}.${advice}`;
  throw new PartwiseError('INVALID_EXTRACT_BASE_FIELD_TYPE', reason, { origin, wrongTypes: [type.kind] });
}

export function fieldOrdinal({ fields }: StructType, name: string, origin?: Origin): number {
  const ordinal = fields.findIndex((field) => sameName(field.name, name));
  if (ordinal < 0) {
    const advice = suggestNames(
      name,
      fields.map((field) => [field.name]),
    );
    throw analysisError('FIELD_NOT_FOUND', `The struct has no field named ${quoteName(name)}.${advice}`, origin);
  }
  if (fields.findLastIndex((field) => sameName(field.name, name)) === ordinal) return ordinal;
  const reason = `The struct has more than one field named ${quoteName(name)}.`;
  throw analysisError('AMBIGUOUS_REFERENCE_TO_FIELDS', reason, origin);
}
