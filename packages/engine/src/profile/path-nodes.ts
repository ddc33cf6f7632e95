import type { UnresolvedExpression as Expression } from '#planner/plan/unresolved-expression';
import type { DataType, Schema } from '#planner/types/data-type';
import { columnNamed } from '../api/rewrite-columns.js';
import { fieldPath, PART_PATHS } from '../check/paths.js';
import { fieldOf, lambda } from '../check/queries.js';
import { call } from '../column/expressions.js';

/** A column, or a part of one. */
export interface PathNode {
  readonly path: string;
  readonly type: DataType;
  /** A row's value, or where the path is repeated, an array of all that the row has. */
  readonly values: Expression;
  readonly isRepeated: boolean;
  readonly parent?: PathNode;
  /** The way to it from its parent, or from the row. */
  readonly step: { readonly field: string } | keyof typeof PART_PATHS;
}

/** `columns` has a way to each of the schema's columns. */
export const nodesOf = (schema: Schema, columns: readonly Expression[]): PathNode[] =>
  schema.flatMap(({ name, type }, i) =>
    withParts({ path: fieldPath('', name), type, values: columns[i], isRepeated: false, step: { field: name } }),
  );

/** Like `values`, with `change` applied to each. */
export const mapValues = ({ values, isRepeated }: PathNode, change: (value: Expression) => Expression) =>
  isRepeated ? call('transform', values, lambda(['each$'], change(columnNamed('each$')))) : change(values);

export const withParts = (node: PathNode): PathNode[] => [node, ...partsOf(node).flatMap(withParts)];

function partsOf(parent: PathNode): PathNode[] {
  const { path, type, isRepeated } = parent;
  const repeated = (step: keyof typeof PART_PATHS, type: DataType, arrays: Expression): PathNode => {
    const values = isRepeated ? call('flatten', call('array_compact', arrays)) : arrays;
    return { path: path + PART_PATHS[step], type, values, isRepeated: true, parent, step };
  };
  if (type.kind === 'array') return [repeated('element', type.element, parent.values)];
  if (type.kind === 'map') {
    const [keys, values] = ['map_keys', 'map_values'].map((name) => mapValues(parent, (map) => call(name, map)));
    return [repeated('key', type.key, keys), repeated('value', type.value, values)];
  }
  return (type.kind === 'struct' ? type.fields : []).map(({ name, type }) => {
    const values = mapValues(parent, (struct) => fieldOf(struct, name));
    return { path: fieldPath(path, name), type, values, isRepeated, parent, step: { field: name } };
  });
}
