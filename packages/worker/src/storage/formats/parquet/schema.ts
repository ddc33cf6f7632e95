// A Parquet schema, as the Arrow fields that its columns decode to. Field and enum numbers are those of parquet.thrift.
import { PartwiseError } from '#planner/errors';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { corrupt } from '../../stores/file-errors.js';
import type { ArrowField, ArrowType } from '../arrow/arrow-type.js';
import { withUniqueNames } from '../column-names.js';
import { MAX_TYPE_DEPTH } from '../format.js';
import { CONVERTED, ELEMENT, FILE, LOGICAL, REPETITION } from './footer.js';
import { leafType } from './leaf-type.js';
import type { Struct } from './thrift.js';
import { SPARK_VARIANT, type WriterTypes, writerTypes } from './writer-types.js';

/** A column of values, which has a chunk in each row group. */
export interface Leaf {
  readonly column: number;
  readonly physical: number;
  /** The bytes of each value of a fixed-length byte array. */
  readonly width: number;
}

/** Plain data. A list has one child and a map a struct of two, however the file spells them. */
export interface ParquetField extends ArrowField {
  readonly isOptional: boolean;
  readonly children: readonly ParquetField[];
  readonly leaf?: Leaf;
  /** The number by which a table format knows the field, whatever its name. */
  readonly id?: number;
}

/** An element of the schema, with those that the footer lists below it. */
interface Element {
  readonly name: string;
  readonly struct: Struct;
  readonly children: readonly Element[];
  readonly column?: number;
}

export const leavesOf = (field: ParquetField): ParquetField[] =>
  field.leaf ? [field] : field.children.flatMap(leavesOf);

export function parseSchema(footer: Struct): { fields: readonly ParquetField[]; columnCount: number } {
  const structs = footer.structs(FILE.schema);
  let next = 0;
  let columnCount = 0;
  const readElement = (depth: number): Element => {
    // A list takes two levels of elements.
    if (depth > 2 * MAX_TYPE_DEPTH)
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', `Types may nest at most ${MAX_TYPE_DEPTH} deep.`);
    const struct = structs[next++];
    if (!struct) throw corrupt('the Parquet schema ends too soon');
    const name = decodeUtf8(struct.bytes(ELEMENT.name) ?? new Uint8Array(0));
    const children: Element[] = [];
    while (children.length < (struct.number(ELEMENT.childCount) ?? 0)) children.push(readElement(depth + 1));
    const isLeaf = depth > 0 && children.length === 0 && struct.has(ELEMENT.physical);
    return { name, struct, children, column: isLeaf ? columnCount++ : undefined };
  };
  const root = readElement(0);
  if (next < structs.length) throw corrupt('the Parquet schema has fields outside its root');
  return { fields: fieldsOf(root, hintsFor(root, writerTypes(footer))), columnCount };
}

type Hints = ReadonlyMap<Element, ArrowType | undefined>;

/** There are none unless the writer's types come out even with the columns. */
function hintsFor(root: Element, types: WriterTypes): Hints {
  const hints = new Map<Element, ArrowType | undefined>();
  const visit = (element: Element) => {
    const hasLeaf = (name: string) => element.children.some((each) => each.name === name && each.column !== undefined);
    if (
      element.column !== undefined ||
      (types[hints.size] === SPARK_VARIANT && hasLeaf('metadata') && hasLeaf('value'))
    )
      hints.set(element, types[hints.size]);
    else element.children.forEach(visit);
  };
  if (types.length > 0) root.children.forEach(visit);
  return hints.size === types.length ? hints : new Map();
}

const repetitionOf = ({ struct }: Element) => struct.number(ELEMENT.repetition);

const isAnnotated = ({ struct }: Element, kind: 'list' | 'map') =>
  struct.struct(ELEMENT.logical)?.has(LOGICAL[kind]) || struct.number(ELEMENT.converted) === CONVERTED[kind];

const LIST: ArrowType = { kind: 'list', extent: 'offsets32' };

/** A group without columns has no values to tell its NULLs by, and is left out. */
const fieldsOf = ({ children }: Element, hints: Hints) =>
  withUniqueNames(children.map((child) => fieldOf(child, hints)).filter((field) => leavesOf(field).length > 0));

/** A repeated field that no list or map holds is a list of its own, which is never NULL. */
function fieldOf(element: Element, hints: Hints): ParquetField {
  const field = singleField(element, hints);
  if (repetitionOf(element) !== REPETITION.repeated) return field;
  return { name: element.name, type: LIST, isOptional: false, id: field.id, children: [field] };
}

/** The field that the element would be if it were not repeated. */
function singleField(element: Element, hints: Hints): ParquetField {
  const { name, struct, children, column } = element;
  const common = { name, isOptional: repetitionOf(element) === REPETITION.optional, id: struct.number(ELEMENT.id) };
  if (column !== undefined) {
    const leaf = { column, physical: struct.count(ELEMENT.physical), width: struct.number(ELEMENT.width) ?? 0 };
    return { ...common, type: leafType(struct, leaf, hints.get(element)), children: [], leaf };
  }
  const [repeated] = children;
  if (children.length === 1 && repetitionOf(repeated) === REPETITION.repeated) {
    const isMap = isAnnotated(element, 'map') || struct.number(ELEMENT.converted) === CONVERTED.mapKeyValue;
    if (isMap && repeated.children.length === 2) {
      const entries = singleField(repeated, hints);
      if (entries.children.length === 2) return { ...common, type: { kind: 'map' }, children: [entries] };
    } else if (isMap || isAnnotated(element, 'list')) {
      const item = isItem(repeated, name) ? singleField(repeated, hints) : fieldOf(repeated.children[0], hints);
      return { ...common, type: LIST, children: [item] };
    }
  }
  const isVariant = struct.struct(ELEMENT.logical)?.has(LOGICAL.variant) || hints.get(element) === SPARK_VARIANT;
  return { ...common, type: { kind: 'struct', isVariant }, children: fieldsOf(element, hints) };
}

/** The specification's rules for older writers, whose repeated field is the item itself and not a wrapper around it. */
const isItem = ({ name, children }: Element, listName: string) =>
  children.length !== 1 ||
  repetitionOf(children[0]) === REPETITION.repeated ||
  name === 'array' ||
  name === `${listName}_tuple`;
