// The type that a variant's values have, and the one that many have in common.

import { zoneOf } from '#planner/literals/time/zone';
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  childTypes,
  DATE,
  type DataType,
  DOUBLE,
  FLOAT,
  STRING,
  sameType,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VARIANT,
  VOID,
} from '#planner/types/data-type';
import { Kind, keyAt, kindAt, memberAt, memberCount, valueStart } from '../../../values/variant/encoding.js';
import { scalarText } from '../../../values/variant/to-json.js';
import { sortedStruct, sqlTypeName, typeOfDecimal, unite } from '../json/schema-of-json.js';

const SCALARS: Readonly<Record<number, DataType>> = {
  [Kind.Null]: VOID,
  [Kind.Boolean]: BOOLEAN,
  [Kind.Integer]: BIGINT,
  [Kind.Double]: DOUBLE,
  [Kind.Float]: FLOAT,
  [Kind.Date]: DATE,
  [Kind.Timestamp]: TIMESTAMP,
  [Kind.LocalTimestamp]: TIMESTAMP_NTZ,
  [Kind.Binary]: BINARY,
  [Kind.String]: STRING,
  [Kind.Time]: { kind: 'unreadable', description: 'time' },
  [Kind.Uuid]: { kind: 'unreadable', description: 'uuid' },
};

function typeAt(bytes: Uint8Array, root: number, at = valueStart(bytes, root)): DataType {
  const kind = kindAt(bytes, at);
  if (kind === Kind.Decimal) return typeOfDecimal(scalarText(bytes, at, zoneOf('UTC')));
  if (kind < Kind.Object) return SCALARS[kind];
  const types = Array.from({ length: memberCount(bytes, at) }, (_, i) => typeAt(bytes, root, memberAt(bytes, at, i)));
  if (kind === Kind.Array) return arrayType(types.reduce(commonType, VOID));
  return sortedStruct(new Map(types.map((type, i) => [keyAt(bytes, root, at, i), type])));
}

/** The type that also holds a variant. Most rows add nothing to it, which takes less to see than their own type does. */
export const widened = (type: DataType, bytes: Uint8Array, root: number) =>
  holds(type, bytes, root, valueStart(bytes, root)) ? type : commonType(type, typeAt(bytes, root));

function holds(type: DataType, bytes: Uint8Array, root: number, at: number): boolean {
  const kind = kindAt(bytes, at);
  if (kind === Kind.Null || type.kind === 'variant' || (type.kind === 'double' && kind === Kind.Decimal)) return true;
  if (kind < Kind.Object) return isScalarOf(type, typeAt(bytes, root, at));
  if (type.kind !== (kind === Kind.Array ? 'array' : 'struct')) return false;
  const parts = childTypes(type);
  for (let i = 0, part = 0, count = memberCount(bytes, at); i < count; i++) {
    if (type.kind === 'struct') {
      const key = keyAt(bytes, root, at, i);
      while (part < parts.length && type.fields[part].name !== key) part++;
    }
    if (part === parts.length || !holds(parts[part], bytes, root, memberAt(bytes, at, i))) return false;
  }
  return true;
}

const isScalarOf = (type: DataType, own: DataType) => type === own || sameType(commonType(type, own), type);

export const commonType = (a: DataType, b: DataType) => unite(a, b, VARIANT);
export const schemaText = (type: DataType) => sqlTypeName(type, 'OBJECT');

export const schemaOfVariant = (bytes: Uint8Array, root: number) => schemaText(typeAt(bytes, root));
