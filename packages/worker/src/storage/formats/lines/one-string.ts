import { PartwiseError } from '#planner/errors';
import { quoteIfNeeded, type Schema, typeName } from '#planner/types/data-type';

export function checkOneString(schema: Schema): void {
  const other = schema.find(({ type }) => type.kind !== 'string');
  if (other) {
    const reason = `The text format holds only strings, and the column ${quoteIfNeeded(other.name)} is ${typeName(other.type)}.`;
    throw new PartwiseError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
  }
  if (schema.length !== 1) {
    const reason = `The text format holds one column besides those of partitions, not ${schema.length}.`;
    throw new PartwiseError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', reason);
  }
}
