import { literal } from '#planner/plan/expression';
import { STRING, typeName } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { evaluateConstant } from '../../../compute/evaluator.js';
import type { Add } from './actions.js';
import type { Log } from './log.js';
import type { TableColumn, TableColumns } from './schema.js';

/** Gives a file's value in a partition column. A timestamp without a zone is in the session's, as in Spark. */
export function partitionReader(log: Log, { name, physicalName, type }: TableColumn): (file: Add) => Value {
  const { timeZone } = log.context;
  const known = new Map<string, Value>();
  return ({ partitionValues }) => {
    const text = partitionValues?.[physicalName];
    if (typeof text !== 'string' || text === '') return null;
    if (type.kind === 'string') return text;
    const value =
      known.get(text) ??
      evaluateConstant({ kind: 'cast', child: literal(text, STRING), type, nullable: true, mode: 'try', timeZone });
    if (value === null)
      throw log.error('DELTA_INVALID_PARTITION_VALUE', `has '${text}' for ${name}, which is no ${typeName(type)}`);
    known.set(text, value);
    return value;
  };
}

/** Gives text that is equal for the files of one partition, however their writers spelled its values. */
export function partitionKeys(log: Log, { partitionBy }: TableColumns): (file: Add) => string {
  const readers = partitionBy.map((column) => partitionReader(log, column));
  return (file) => JSON.stringify(readers.map((read) => read(file)?.toString()));
}
