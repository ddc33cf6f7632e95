// The columns of local files that Spark must not read for itself. It reads the others, or is sent them all.
import type { DescribedSource } from '#planner/plan/source';
import { containsType, type DataType, quoteName, sameType, typeName } from '#planner/types/data-type';
import { formatOf, nameFinder } from '#worker/entry/handoff';
import { printString } from '../sql/print-literal.js';
import type { FileRead } from './file-read.js';

/** Columns by name, each with a clause that says what is wrong with it. */
export type Causes = ReadonlyMap<string, string>;

const isUnreadable = (type: DataType) => containsType(type, ({ kind }) => kind === 'unreadable');

/** Those that cannot be read here either. */
export const unreadableColumns = ({ schema }: DescribedSource): Causes =>
  new Map(
    schema
      .filter(({ type }) => isUnreadable(type))
      .map(({ name, type }) => [name, `the column ${name} has the unsupported type ${typeName(type)}`]),
  );

/** Those of a binary format that Spark would refuse, or read as other values. */
export async function misreadColumns(source: DescribedSource): Promise<Causes> {
  const { misreadBySpark } = formatOf(source.format);
  const causes = new Map<string, string>();
  if (!misreadBySpark) return causes;
  const find = nameFinder(source.schema);
  for (const file of source.files) {
    const misread = await misreadBySpark(file);
    for (const { name, type } of file.schema) {
      const column = source.schema[find(name)];
      if (!column || causes.has(column.name) || isUnreadable(column.type)) continue;
      const cause =
        misread.get(name) ?? (!hasLeavesOf(type, column.type) && `is ${typeName(type)}, not ${typeName(column.type)}`);
      if (cause) causes.set(column.name, `Spark cannot read the column ${name} of ${file.name}, which ${cause}`);
    }
  }
  return causes;
}

/** Spark finds a struct's fields by name, but converts few values to another type. */
function hasLeavesOf(stored: DataType, wanted: DataType): boolean {
  if (stored.kind === 'array' && wanted.kind === 'array') return hasLeavesOf(stored.element, wanted.element);
  if (stored.kind === 'map' && wanted.kind === 'map')
    return hasLeavesOf(stored.key, wanted.key) && hasLeavesOf(stored.value, wanted.value);
  if (stored.kind !== 'struct' || wanted.kind !== 'struct') return sameType(stored, wanted);
  const find = nameFinder(stored.fields);
  return wanted.fields.every(({ name, type }) => find(name) < 0 || hasLeavesOf(stored.fields[find(name)].type, type));
}

export const without = (source: DescribedSource, causes: Causes): DescribedSource => ({
  ...source,
  schema: source.schema.filter(({ name }) => !causes.has(name)),
});

/** All the source's columns, of which the withheld ones fail the query that uses them. Spark prunes them from any other. */
export const columnsWithholding = ({ schema }: DescribedSource, causes: Causes): FileRead['columns'] =>
  schema.map(({ name, type }) => {
    const cause = causes.get(name);
    if (cause === undefined) return { name, sql: quoteName(name) };
    const shown = isUnreadable(type) ? 'string' : typeName(type);
    // Without the subquery, Spark would evaluate this over uploaded rows before it prunes anything.
    return {
      name,
      sql: `(SELECT CAST(raise_error(${printString(WITHHELD + cause)}) AS ${shown}))`,
    };
  });

/** How the message of that failure starts. */
export const WITHHELD = 'The query cannot run on Spark: ';
