// The type that a variant's values have, and the one that many have in common.

import { zoneOf } from '#planner/literals/time/zone';
import {
  arrayType,
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  FLOAT,
  STRING,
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

export function typeAt(bytes: Uint8Array, root: number, at = valueStart(bytes, root)): DataType {
  const kind = kindAt(bytes, at);
  if (kind === Kind.Decimal) return typeOfDecimal(scalarText(bytes, at, zoneOf('UTC')));
  if (kind < Kind.Object) return SCALARS[kind];
  const types = Array.from({ length: memberCount(bytes, at) }, (_, i) => typeAt(bytes, root, memberAt(bytes, at, i)));
  if (kind === Kind.Array) return arrayType(types.reduce(commonType, VOID));
  return sortedStruct(new Map(types.map((type, i) => [keyAt(bytes, root, at, i), type])));
}

export const commonType = (a: DataType, b: DataType) => unite(a, b, VARIANT);
export const schemaText = (type: DataType) => sqlTypeName(type, 'OBJECT');

export const schemaOfVariant = (bytes: Uint8Array, root: number) => schemaText(typeAt(bytes, root));
