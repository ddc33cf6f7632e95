// Under column mapping, files know each field by an id and a physical name that never change.
import type { Metadata } from './actions.js';
import { FIELD_ID, type JsonField, type JsonType, PHYSICAL_NAME } from './schema.js';

export const MAX_ID = 'delta.columnMapping.maxColumnId';

/** Gives ids above `usedId` to the fields that have none. Those that files already hold keep their names there. */
export function withMapping(metaData: Metadata, usedId: number, keepsNames: boolean): Metadata {
  let last = usedId;
  const mappedField = (field: JsonField): JsonField => {
    const own = field.metadata?.[FIELD_ID] === undefined && {
      [FIELD_ID]: ++last,
      [PHYSICAL_NAME]: keepsNames ? field.name : `col-${crypto.randomUUID()}`,
    };
    return { ...field, metadata: { ...field.metadata, ...own }, type: mapped(field.type) };
  };
  const mapped = (type: JsonType): JsonType => {
    if (typeof type === 'string') return type;
    if (type.type === 'struct') return { ...type, fields: type.fields.map(mappedField) };
    if (type.type === 'array') return { ...type, elementType: mapped(type.elementType) };
    return { ...type, keyType: mapped(type.keyType), valueType: mapped(type.valueType) };
  };
  const schemaString = JSON.stringify(mapped(JSON.parse(metaData.schemaString)));
  return { ...metaData, schemaString, configuration: { ...metaData.configuration, [MAX_ID]: String(last) } };
}

/** The highest id that the table has ever given. */
export function usedId({ configuration, schemaString }: Metadata): number {
  let highest = Number(configuration?.[MAX_ID]) || 0;
  JSON.parse(schemaString, (key, value) => {
    if (key === FIELD_ID) highest = Math.max(highest, value);
    return value;
  });
  return highest;
}
