import type { DataType } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { encodeUtf8 } from '../../../columns/utf8.js';

/** A hash function as Spark uses it: each value's hash is the seed of the next. */
export interface HashAlgorithm<Hash> {
  int(value: number, seed: Hash): Hash;
  /** A 64-bit integer, by its two words. */
  long(low: number, high: number, seed: Hash): Hash;
  bytes(bytes: Uint8Array, start: number, end: number, seed: Hash): Hash;
}

type Hasher<Hash> = (value: Value, seed: Hash) => Hash;

const bits = new DataView(new ArrayBuffer(8));

/** As Java's `BigInteger.toByteArray`: the shortest two's complement, big-endian. */
function twosComplement(value: bigint): Uint8Array {
  const length = ((value < 0n ? ~value : value).toString(2).length >> 3) + 1;
  return Uint8Array.from({ length }, (_, i) => Number(BigInt.asUintN(8, value >> BigInt(8 * (length - 1 - i)))));
}

/** NULL leaves the seed as it is. */
export function valueHasher<Hash>(type: DataType, algorithm: HashAlgorithm<Hash>): Hasher<Hash> {
  const hash = presentHasher(type, algorithm) as Hasher<Hash>;
  return (value, seed) => (value === null ? seed : hash(value, seed));
}

function presentHasher<Hash>(type: DataType, algorithm: HashAlgorithm<Hash>): (value: never, seed: Hash) => Hash {
  const { int, long } = algorithm;
  const whole = (bytes: Uint8Array, seed: Hash) => algorithm.bytes(bytes, 0, bytes.length, seed);
  const integer = (value: Long, seed: Hash) =>
    typeof value === 'number'
      ? long(value | 0, Math.floor(value / 2 ** 32), seed)
      : long(Number(BigInt.asIntN(32, value)), Number(value >> 32n), seed);
  const inner = (child: DataType) => valueHasher(child, algorithm);
  switch (type.kind) {
    case 'bigint':
    case 'timestamp':
    case 'timestamp_ntz':
    case 'dayTimeInterval':
      return integer;
    case 'decimal':
      return type.precision <= 18 ? integer : (value: Long, seed) => whole(twosComplement(BigInt(value)), seed);
    // Adding 0 turns -0.0 into 0.0.
    case 'float':
      return (value: number, seed) => {
        bits.setFloat32(0, value + 0);
        return int(Number.isNaN(value) ? 0x7fc00000 : bits.getInt32(0), seed);
      };
    case 'double':
      return (value: number, seed) => {
        bits.setFloat64(0, value + 0);
        return Number.isNaN(value) ? long(0, 0x7ff80000, seed) : long(bits.getInt32(4), bits.getInt32(0), seed);
      };
    case 'string':
      return (text: string, seed) => whole(encodeUtf8(text), seed);
    case 'binary':
      return whole;
    case 'calendarInterval':
      return ([months, days, micros]: [number, number, Long], seed) => int(months, int(days, integer(micros, seed)));
    case 'array': {
      const element = inner(type.element);
      return (elements: Value[], seed) => elements.reduce<Hash>((hash, each) => element(each, hash), seed);
    }
    case 'map': {
      const [key, value] = [inner(type.key), inner(type.value)];
      return (entries: Value[][], seed) => entries.reduce((hash, entry) => value(entry[1], key(entry[0], hash)), seed);
    }
    case 'struct': {
      const fields = type.fields.map((field) => inner(field.type));
      return (values: Value[], seed) => fields.reduce((hash, field, i) => field(values[i], hash), seed);
    }
    case 'void':
    case 'unreadable':
    case 'variant':
    case 'boolean':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'date':
    case 'yearMonthInterval':
      return (value: number | boolean, seed) => int(Number(value), seed);
  }
}

export const wordAt = (bytes: Uint8Array, at: number) =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
