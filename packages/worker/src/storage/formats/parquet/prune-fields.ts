import { type DataType, entryType, type Schema, type VariantKeys } from '#planner/types/data-type';
import { nameFinder } from '../column-names.js';
import type { ParquetField } from './schema.js';

/** Those of `fields` that `wanted` names, less the struct fields that it does not have. */
export function pruneFields(fields: readonly ParquetField[], wanted: Schema): ParquetField[] {
  const find = nameFinder(fields);
  const types = new Map(wanted.map(({ name, type }) => [find(name), type]));
  return fields.flatMap((field, index) => {
    const type = types.get(index);
    return type ? [pruneField(field, type)] : [];
  });
}

function pruneField(field: ParquetField, wanted: DataType): ParquetField {
  const { type, children } = field;
  if (type.kind === 'list' && wanted.kind === 'array')
    return { ...field, children: [pruneField(children[0], wanted.element)] };
  if (type.kind === 'map' && wanted.kind === 'map') {
    const pair = children[0].children.map((child, i) => pruneField(child, entryType(wanted).fields[i].type));
    return { ...field, children: [{ ...children[0], children: pair }] };
  }
  if (wanted.kind === 'variant') return pruneShredded(field, wanted.wanted);
  if (type.kind !== 'struct' || wanted.kind !== 'struct') return field;
  const kept = pruneFields(children, wanted.fields);
  // Only the columns inside a struct record whether it is NULL.
  return { ...field, children: kept.length > 0 ? kept : children.slice(0, 1) };
}

/** A level of a shredded variant, less the columns of the keys that are not wanted. */
function pruneShredded(level: ParquetField, keys: VariantKeys | undefined): ParquetField {
  if (!keys) return level;
  const pruneTyped = (typed: ParquetField): ParquetField => {
    const { type, children } = typed;
    if (type.kind !== 'struct') return { ...typed, children: children.map((element) => pruneShredded(element, keys)) };
    const kept = children.flatMap((member) =>
      keys.flatMap(({ key, inside }) => (key === member.name ? [pruneShredded(member, inside)] : [])),
    );
    return { ...typed, children: kept.length > 0 ? kept : children.slice(0, 1).map((any) => pruneShredded(any, [])) };
  };
  return {
    ...level,
    children: level.children.map((child) => (child.name === 'typed_value' ? pruneTyped(child) : child)),
  };
}
