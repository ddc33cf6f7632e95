import { PartwiseError } from '#planner/errors';
import { isNested, type Schema, typeName } from '#planner/types/data-type';
import { nameFinder } from '../formats/column-names.js';
import type { Format } from '../formats/format.js';

/** Which columns name folders, and which go into the files. */
export function divideColumns(schema: Schema, partitionNames: readonly string[], format: Format) {
  const find = nameFinder(schema);
  const partitionBy = partitionNames.map((name) => {
    const ordinal = find(name);
    if (ordinal < 0)
      throw new PartwiseError('PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA', `There is no column ${name} to partition by.`);
    const { type } = schema[ordinal];
    if (isNested(type) || ['binary', 'variant', 'calendarInterval'].includes(type.kind))
      throw new PartwiseError(
        'INVALID_PARTITION_COLUMN_DATA_TYPE',
        `A folder cannot be named by ${name}, a ${typeName(type)}.`,
      );
    return { ...schema[ordinal], ordinal };
  });
  const ordinals = [...schema.keys()].filter((ordinal) => !partitionBy.some((each) => each.ordinal === ordinal));
  if (ordinals.length === 0) {
    throw partitionBy.length > 0
      ? new PartwiseError('ALL_PARTITION_COLUMNS_NOT_ALLOWED', 'At least one column must be left to go in the files.')
      : new PartwiseError('EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE', 'There is no column to write.');
  }
  refuseRepeats(partitionBy);
  if (!format.isDelimited) refuseRepeats(schema);
  return { schema: ordinals.map((ordinal) => schema[ordinal]), ordinals, partitionBy };
}

function refuseRepeats(fields: Schema): void {
  const find = nameFinder(fields);
  const repeated = fields.find(({ name }, index) => find(name) !== index);
  if (repeated)
    throw new PartwiseError('COLUMN_ALREADY_EXISTS', `The column ${repeated.name} is there twice. Rename one of them.`);
}
