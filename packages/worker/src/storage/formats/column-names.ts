import { type DataType, structType } from '#planner/types/data-type';

interface Named {
  readonly name: string;
}

/**
 * Finds names as queries do: spelled exactly if there is one, else in any letter case. -1 when there is none. A field
 * that one of the `claimants` spells exactly is found by no other spelling.
 */
export function nameFinder(fields: readonly Named[], claimants: readonly Named[] = []): (name: string) => number {
  const claimed = new Set(claimants.map(({ name }) => name));
  const exact = new Map<string, number>();
  const folded = new Map<string, number>();
  for (let index = fields.length - 1; index >= 0; index--) {
    exact.set(fields[index].name, index);
    if (!claimed.has(fields[index].name)) folded.set(fields[index].name.toLowerCase(), index);
  }
  return (name) => exact.get(name) ?? folded.get(name.toLowerCase()) ?? -1;
}

/** The type `wanted`, with each struct field that `stored` has too in the letter case that it has there. */
export function spelledAs(stored: DataType, wanted: DataType): DataType {
  if (stored.kind === 'array' && wanted.kind === 'array')
    return { ...wanted, element: spelledAs(stored.element, wanted.element) };
  if (stored.kind === 'map' && wanted.kind === 'map')
    return { ...wanted, key: spelledAs(stored.key, wanted.key), value: spelledAs(stored.value, wanted.value) };
  if (stored.kind !== 'struct' || wanted.kind !== 'struct') return wanted;
  const find = nameFinder(stored.fields, wanted.fields);
  return structType(
    wanted.fields.map((field) => {
      const found = stored.fields[find(field.name)];
      return found ? { ...field, name: found.name, type: spelledAs(found.type, field.type) } : field;
    }),
  );
}

/** Scans ask for columns by name, so the second `a` becomes `a_2`, and so on. */
export function withUniqueNames<Field extends Named>(fields: readonly Field[]): readonly Field[] {
  const taken = new Set(fields.map(({ name }) => name));
  if (taken.size === fields.length) return fields;
  const lastNumbers = new Map<string, number>();
  return fields.map((field) => {
    let number = (lastNumbers.get(field.name) ?? 0) + 1;
    while (number > 1 && taken.has(`${field.name}_${number}`)) number++;
    lastNumbers.set(field.name, number);
    if (number === 1) return field;
    taken.add(`${field.name}_${number}`);
    return { ...field, name: `${field.name}_${number}` };
  });
}
