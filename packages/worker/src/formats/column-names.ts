/** Finds names as queries do: spelled exactly if there is one, else in any letter case. -1 when there is none. */
export function nameFinder(fields: readonly { readonly name: string }[]): (name: string) => number {
  const exact = new Map<string, number>();
  const folded = new Map<string, number>();
  for (let index = fields.length - 1; index >= 0; index--) {
    exact.set(fields[index].name, index);
    folded.set(fields[index].name.toLowerCase(), index);
  }
  return (name) => exact.get(name) ?? folded.get(name.toLowerCase()) ?? -1;
}

/** Scans ask for columns by name, so the second `a` becomes `a_2`, and so on. */
export function withUniqueNames<Named extends { readonly name: string }>(fields: readonly Named[]): readonly Named[] {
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
