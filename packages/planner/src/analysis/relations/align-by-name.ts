import type { CallSite } from '../../functions/signature.js';
import { appendColumns, define } from '../../plan/build-plan.js';
import { type Expression, getField, lambda, literal, newVariable } from '../../plan/expression.js';
import { suggestNames } from '../../suggest-names.js';
import {
  arrayType,
  type DataType,
  quoteName,
  type Schema,
  STRING,
  sameType,
  structType,
} from '../../types/data-type.js';
import { analysisError } from '../environment.js';
import { type Relation, sameName } from '../relation.js';

/** For `unionByName`: gives both sides the left's columns and struct fields in its order, then the right's others. */
export function alignByName(left: Relation, right: Relation, allowMissing: boolean, site: CallSite): Relation[] {
  const schemaOf = ({ columns }: Relation) => columns.map(({ name, attribute }) => ({ ...attribute, name }));
  const merged = mergeFields(schemaOf(left), schemaOf(right), allowMissing);
  return [left, right].map(({ plan, columns }) => {
    const byName = new Map(columns.map((column) => [column.name.toLowerCase(), column]));
    const found = merged.map(({ name }) => byName.get(name.toLowerCase()));
    const definitions = merged.map(({ name, type }, i) => define(name, reshape(found[i]?.attribute, type, site)));
    return {
      plan: appendColumns(plan, definitions),
      columns: definitions.map(({ attribute }, i) => ({
        name: attribute.name,
        attribute,
        identity: found[i]?.identity ?? attribute.id,
      })),
    };
  });
}

function mergeFields(left: Schema, right: Schema, allowMissing: boolean): Schema {
  const [inLeft, inRight] = [left, right].map((fields) => {
    const byName = new Map(fields.map((field) => [field.name.toLowerCase(), field]));
    const repeated = fields.find((field) => byName.get(field.name.toLowerCase()) !== field);
    if (repeated) throw analysisError('COLUMN_ALREADY_EXISTS', `Two columns are named ${quoteName(repeated.name)}.`);
    return byName;
  });
  const merged = left.map((field) => {
    const other = inRight.get(field.name.toLowerCase());
    if (other) return { ...field, type: mergeTypes(field.type, other.type, allowMissing) };
    if (allowMissing) return field;
    const advice = suggestNames(
      field.name,
      right.map(({ name }) => [name]),
    );
    const reason = `The second input has no column named ${quoteName(field.name)}.${advice}`;
    throw analysisError('UNRESOLVED_COLUMN_AMONG_FIELD_NAMES', reason);
  });
  const added = right.filter(({ name }) => !inLeft.has(name.toLowerCase()));
  if (added.length === 0 || allowMissing) return [...merged, ...added];
  throw analysisError('NUM_COLUMNS_MISMATCH', `The first input has no column named ${quoteName(added[0].name)}.`);
}

function mergeTypes(left: DataType, right: DataType, allowMissing: boolean): DataType {
  if (left.kind === 'struct' && right.kind === 'struct')
    return structType(mergeFields(left.fields, right.fields, allowMissing));
  return left.kind === 'array' && right.kind === 'array'
    ? arrayType(mergeTypes(left.element, right.element, allowMissing))
    : left;
}

/** Takes only the fields and their order from `shape`. The union widens the types. */
function reshape(value: Expression | undefined, shape: DataType, site: CallSite): Expression {
  if (!value) return literal(null, shape);
  const { type } = value;
  if (sameType(type, shape)) return value;
  if (type.kind === 'array' && shape.kind === 'array') {
    const element = newVariable({ name: 'element', type: type.element, nullable: type.containsNull });
    const body = reshape(element, shape.element, site);
    return body === element ? value : site.call('transform', value, lambda([element], body));
  }
  if (type.kind !== 'struct' || shape.kind !== 'struct') return value;
  const args = shape.fields.flatMap((field) => {
    const ordinal = type.fields.findIndex(({ name }) => sameName(name, field.name));
    return [literal(field.name, STRING), reshape(ordinal < 0 ? undefined : getField(value, ordinal), field.type, site)];
  });
  return site.call('when', site.call('isnotnull', value), site.call('named_struct', ...args));
}
