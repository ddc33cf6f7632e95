import { PartwiseError } from '#planner/errors';
import { BINARY, type DataType, typeName } from '#planner/types/data-type';
import { encodeUtf8 } from '../../../../columns/utf8.js';
import { MAX_TYPE_DEPTH } from '../../format.js';
import type { FieldId, WriterSettings } from '../../writer.js';
import { CONVERTED, ELEMENT, PHYSICAL, REPETITION } from '../footer.js';
import { Struct } from '../thrift.js';
import { annotation, type Dialect, type LeafStorage, leafStorage } from './leaf-storage.js';

/** A column of values, which gets a chunk in each row group. */
export interface OutputLeaf extends LeafStorage {
  readonly type: DataType;
  readonly path: readonly string[];
  readonly isRepeated: boolean;
}

const VARIANT_VERSION = 1;

const NAMES = {
  spark: { root: 'schema', element: 'element', entries: 'key_value' },
  'arrow-rs': { root: 'arrow_schema', element: 'item', entries: 'entries' },
};

interface Place {
  readonly path: readonly string[];
  readonly depth: number;
  readonly isRepeated: boolean;
}

/** The footer's list of elements, and its leaves in order. Every field is optional but a map's key and a variant's parts. */
export class StoredSchema {
  readonly elements: Struct[] = [];
  readonly leaves: OutputLeaf[] = [];

  constructor(
    { schema, fieldIds }: WriterSettings,
    private readonly dialect: Dialect,
  ) {
    this.elements.push(
      new Struct().setBytes(ELEMENT.name, encodeUtf8(NAMES[dialect].root)).setInt32(ELEMENT.childCount, schema.length),
    );
    for (const [index, { name, type }] of schema.entries())
      this.addField(type, { path: [name], depth: 0, isRepeated: false }, fieldIds?.[index]);
  }

  private addField(type: DataType, place: Place, ids: FieldId | undefined, repetition: number = REPETITION.optional) {
    const { path, depth, isRepeated } = place;
    if (depth >= MAX_TYPE_DEPTH)
      throw new PartwiseError('EXCEED_LIMIT_LENGTH', `Types in Parquet may nest at most ${MAX_TYPE_DEPTH} deep.`);
    const own = { name: path[path.length - 1], repetition, id: ids?.id };
    const addChild = (child: DataType, index: number, names: readonly string[], childRepetition?: number) => {
      const below = {
        path: [...path, ...names],
        depth: depth + 1,
        isRepeated: isRepeated || type.kind === 'array' || type.kind === 'map',
      };
      this.addField(child, below, ids?.children?.[index], childRepetition);
    };
    const { element, entries } = NAMES[this.dialect];
    if (type.kind === 'array') {
      this.addElement({ ...own, childCount: 1, converted: CONVERTED.list, logical: annotation('list') });
      this.addElement({ name: 'list', repetition: REPETITION.repeated, childCount: 1 });
      addChild(type.element, 0, ['list', element]);
    } else if (type.kind === 'map') {
      this.addElement({ ...own, childCount: 1, converted: CONVERTED.map, logical: annotation('map') });
      this.addElement({ name: entries, repetition: REPETITION.repeated, childCount: 2 });
      addChild(type.key, 0, [entries, 'key'], REPETITION.required);
      addChild(type.value, 1, [entries, 'value']);
    } else if (type.kind === 'struct' && type.fields.length > 0) {
      this.addElement({ ...own, childCount: type.fields.length });
      for (const [index, field] of type.fields.entries()) addChild(field.type, index, [field.name]);
    } else if (type.kind === 'variant') {
      const logical = annotation('variant', new Struct().setByte(1, VARIANT_VERSION));
      this.addElement({ ...own, childCount: 2, logical });
      for (const [index, name] of ['value', 'metadata'].entries()) addChild(BINARY, index, [name], REPETITION.required);
    } else {
      const storage = leafStorage(type, this.dialect);
      if (!storage) {
        const reason = `Parquet cannot hold the column ${path[0]}, which has the type ${typeName(type)}.`;
        throw new PartwiseError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
      }
      const width = storage.physical === PHYSICAL.fixedBytes ? storage.fixed?.width : undefined;
      this.addElement({ ...(type.kind === 'decimal' && type), ...own, ...storage, width });
      this.leaves.push({ ...storage, type, path, isRepeated });
    }
  }

  private addElement(fields: ElementFields): void {
    const struct = new Struct();
    for (const key of Object.keys(ELEMENT) as (keyof typeof ELEMENT)[]) {
      const value = fields[key];
      if (typeof value === 'number') struct.setInt32(ELEMENT[key], value);
      else if (typeof value === 'string') struct.setBytes(ELEMENT[key], encodeUtf8(value));
      else if (value) struct.setStruct(ELEMENT[key], value);
    }
    this.elements.push(struct);
  }
}

type ElementFields = { readonly [Key in keyof typeof ELEMENT]?: number | string | Struct };
