// A table's columns, which its metadata holds in the JSON form of Spark's types.
import type { StoredField } from '#planner/plan/source';
import type { ColumnDefinition } from '#planner/plan/table-change';
import { parseDataType } from '#planner/sql/parse';
import {
  arrayType,
  type DataType,
  type Field,
  field,
  isNested,
  mapType,
  structType,
  typeName,
} from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';
import { readerFeatures } from './features.js';
import type { Log } from './log.js';
import { mappingMode } from './properties.js';
import type { TableState } from './replay.js';

export interface JsonField {
  readonly name: string;
  readonly type: JsonType;
  readonly nullable: boolean;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

export type JsonType =
  | string
  | { readonly type: 'struct'; readonly fields: readonly JsonField[] }
  | { readonly type: 'array'; readonly elementType: JsonType; readonly containsNull: boolean }
  | {
      readonly type: 'map';
      readonly keyType: JsonType;
      readonly valueType: JsonType;
      readonly valueContainsNull: boolean;
    };

export interface TableColumn extends ColumnDefinition {
  /** Its name in statistics and partition values. */
  readonly physicalName: string;
  readonly json: JsonField;
}

export interface TableColumns {
  readonly all: readonly TableColumn[];
  readonly partitionBy: readonly TableColumn[];
  /** For a table with column mapping. */
  readonly storedFields?: readonly StoredField[];
}

export const PHYSICAL_NAME = 'delta.columnMapping.physicalName';
export const FIELD_ID = 'delta.columnMapping.id';
const MAPPING_KEYS = new Map([
  ['name', PHYSICAL_NAME],
  ['id', FIELD_ID],
]);

export function tableColumns(
  log: Log,
  { protocol, metaData }: Pick<TableState, 'protocol' | 'metaData'>,
): TableColumns {
  const invalid = (what: string) => log.error('DELTA_INVALID_METADATA', `has ${what}`);
  const mode = readerFeatures(protocol).includes('columnMapping') ? mappingMode(metaData) : 'none';
  const mappingKey = MAPPING_KEYS.get(mode);
  if (!mappingKey && mode !== 'none') throw invalid(`the unknown column mapping mode '${mode}'`);
  const { provider = 'parquet' } = metaData.format ?? {};
  if (provider !== 'parquet') throw invalid(`files in the format ${provider}`);

  let all: TableColumn[];
  try {
    all = JSON.parse(metaData.schemaString).fields.map((json: JsonField) => ({
      ...fieldOf(json),
      ...notesIn(json),
      physicalName: (mappingKey && json.metadata?.[PHYSICAL_NAME]) ?? json.name,
      json,
    }));
  } catch {
    throw invalid('a schema that cannot be parsed');
  }
  const find = nameFinder(all);
  const partitionBy = (metaData.partitionColumns ?? []).map((name) => {
    if (find(name) < 0) throw invalid(`the partition column ${name}, which its schema lacks`);
    const column = all[find(name)];
    if (column.type.kind !== 'unreadable' && !isNested(column.type)) return column;
    throw invalid(`the partition column ${name} of the type ${typeName(column.type)}`);
  });

  const stored = ({ name, type, metadata }: JsonField): StoredField => {
    const key = metadata?.[mappingKey as string];
    if (typeof key !== 'string' && typeof key !== 'number') throw invalid(`no ${mappingKey} for ${name}`);
    return { name, key, children: inside(type) };
  };
  const inside = (type: JsonType): StoredField[] | undefined => {
    if (typeof type === 'string') return undefined;
    if (type.type === 'struct') return type.fields.map(stored);
    return childrenOf(type).map((child, key) => ({ name: '', key, children: inside(child) }));
  };
  return { all, partitionBy, storedFields: mappingKey ? all.map(({ json }) => stored(json)) : undefined };
}

/** The keys under which Spark keeps the rest of a column's definition in its metadata. */
const NOTES = { comment: 'comment', defaultSql: 'CURRENT_DEFAULT', declaredType: '__CHAR_VARCHAR_TYPE_STRING' };

const notesIn = ({ metadata }: JsonField) =>
  Object.fromEntries(
    Object.entries(NOTES).flatMap(([name, key]) =>
      typeof metadata?.[key] === 'string' ? [[name, metadata[key]]] : [],
    ),
  );

export const metadataOf = (column: ColumnDefinition) =>
  Object.fromEntries(Object.entries(NOTES).map(([name, key]) => [key, column[name as keyof typeof NOTES]]));

export function childrenOf(type: JsonType): readonly JsonType[] {
  if (typeof type === 'string') return [];
  if (type.type === 'struct') return type.fields.map((each) => each.type);
  return type.type === 'array' ? [type.elementType] : [type.keyType, type.valueType];
}

/** Everything is nullable, as in Spark, since a file may lack a column. */
function fieldOf({ name, type }: JsonField): Field {
  if (typeof name === 'string' && typeof (typeof type === 'string' ? type : type.type) === 'string')
    return field(name, typeOf(type));
  throw new TypeError('A field lacks its name or its type.');
}

export function typeOf(type: JsonType): DataType {
  if (typeof type !== 'string') {
    if (type.type === 'struct') return structType(type.fields.map(fieldOf));
    if (type.type === 'array') return arrayType(typeOf(type.elementType));
    if (type.type === 'map') return mapType(typeOf(type.keyType), typeOf(type.valueType));
    return { kind: 'unreadable', description: (type as { type: string }).type };
  }
  try {
    return parseDataType(type);
  } catch {
    return { kind: 'unreadable', description: type };
  }
}
