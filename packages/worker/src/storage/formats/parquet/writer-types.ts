// Parquet has no annotation for durations or for Spark's intervals, but their writers keep their own schema in the footer.

import { PartwiseError } from '#planner/errors';
import { MemoryBytes } from '../../stores/file-bytes.js';
import { corrupt } from '../../stores/file-errors.js';
import type { ArrowField, ArrowType } from '../arrow/arrow-type.js';
import { readLayout } from '../arrow/layout.js';
import { keyValuesOf } from './footer.js';
import type { Struct } from './thrift.js';

/** For each column of values in order, the type that its writer had, where that is known. */
export type WriterTypes = readonly (ArrowType | undefined)[];

/** Stands for all the columns of a variant, however it is shredded. Spark 4.0 does not annotate them. */
export const SPARK_VARIANT: ArrowType = { kind: 'struct', isVariant: true };

/** A type in Spark's JSON. */
type SparkType =
  | string
  | {
      readonly fields?: readonly { readonly type: SparkType }[];
      readonly elementType?: SparkType;
      readonly keyType?: SparkType;
      readonly valueType?: SparkType;
      readonly sqlType?: SparkType;
    };

export const HINT_KEYS = { arrow: 'ARROW:schema', spark: 'org.apache.spark.sql.parquet.row.metadata' } as const;

export function writerTypes(footer: Struct): WriterTypes {
  const values = keyValuesOf(footer);
  const [arrow, spark] = [values.get(HINT_KEYS.arrow), values.get(HINT_KEYS.spark)];
  if (spark && /"(?:interval |variant")/.test(spark)) return sparkTypes(spark);
  try {
    return arrow ? readLayout(new MemoryBytes(Buffer.from(arrow, 'base64'))).fields.flatMap(arrowLeaves) : [];
  } catch (error) {
    // A writer may have types of its own there, and the file is sound Parquet all the same.
    if (error instanceof PartwiseError) return [];
    throw error;
  }
}

function arrowLeaves({ type, children }: ArrowField): WriterTypes {
  if (type.kind === 'dictionary') return arrowLeaves(type.values);
  return children.length > 0 ? children.flatMap(arrowLeaves) : [type];
}

function sparkTypes(json: string): WriterTypes {
  try {
    return sparkLeaves(JSON.parse(json));
  } catch {
    throw corrupt("Spark's schema in the Parquet footer is damaged");
  }
}

function sparkLeaves(type: SparkType): WriterTypes {
  if (typeof type !== 'string') {
    const { fields = [], elementType, keyType, valueType, sqlType } = type;
    const inner = [...fields.map((field) => field.type), elementType, keyType, valueType, sqlType];
    return inner.flatMap((each) => (each ? sparkLeaves(each) : []));
  }
  if (type === 'variant') return [SPARK_VARIANT];
  if (/^interval (year|month)/.test(type)) return [{ kind: 'interval', bytes: 4 }];
  return [type.startsWith('interval ') ? { kind: 'duration', unit: 'microsecond' } : undefined];
}
