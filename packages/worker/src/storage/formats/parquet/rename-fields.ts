import type { StoredField } from '#planner/plan/source';
import type { ParquetField } from './schema.js';

/** Gives a file's fields the names that they have in its table. One that the table lacks gets a name that it cannot have. */
export function renameFields(fields: readonly ParquetField[], stored: readonly StoredField[]): ParquetField[] {
  const byKey = new Map(stored.map((each) => [each.key, each]));
  return fields.map((field) => {
    const found = byKey.get(field.id ?? field.name) ?? byKey.get(field.name);
    return found ? { ...renameInside(field, found), name: found.name } : { ...field, name: `\0${field.name}` };
  });
}

function renameInside(field: ParquetField, { children }: Pick<StoredField, 'children'>): ParquetField {
  if (!children) return field;
  if (field.type.kind === 'struct') return { ...field, children: renameFields(field.children, children) };
  const byPosition = (parent: ParquetField) => ({
    ...parent,
    children: parent.children.map((child, index) => renameInside(child, children[index] ?? {})),
  });
  return field.type.kind === 'map' ? { ...field, children: field.children.map(byPosition) } : byPosition(field);
}
