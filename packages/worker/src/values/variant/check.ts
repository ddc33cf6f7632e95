// Variants from files and servers are checked once, whole, so that the code that reads them can trust every offset.
import { PartwiseError } from '#planner/errors';
import { fitsPrecision } from '#planner/literals/decimal';
import { MAX_PRECISION } from '#planner/types/data-type';
import { compareBytes, decodeUtf8 } from '../../columns/utf8.js';
import {
  Basic,
  countSize,
  idSize,
  keyCount,
  keyIdAt,
  keyStart,
  MAX_VARIANT_BYTES,
  MAX_VARIANT_DEPTH,
  memberCount,
  offsetSize,
  PRIMITIVE_SIZES,
  Primitive,
  scaleAt,
  unscaledAt,
  unsignedAt,
  VERSION,
  valueEnd,
} from './encoding.js';

export const malformedVariant = (fault: string) =>
  new PartwiseError('MALFORMED_VARIANT', `A variant is corrupt: ${fault}.`);

const cutShort = () => malformedVariant('a value is cut short');

/** Checks the values that share one metadata. */
export class VariantCheck {
  metadata: Uint8Array = new Uint8Array(0);
  root = 0;
  /** Of the metadata, whose column may have bytes to spare. */
  end = 0;
  private keys = 0;

  open(metadata: Uint8Array, root: number, limit: number): void {
    if (root === limit || (metadata[root] & 15) !== VERSION) throw malformedVariant('its metadata is not of version 1');
    const size = (metadata[root] >> 6) + 1;
    const count = root + size < limit ? keyCount(metadata, root) : Infinity;
    const text = root + 1 + (count + 2) * size;
    let end = text;
    for (let at = root + 1 + size; at < text && end <= limit; at += size) {
      const next = text + unsignedAt(metadata, at, size);
      if (next < end) throw malformedVariant('the offsets of its keys go backwards');
      end = next;
    }
    if (end > limit) throw malformedVariant('its metadata is cut short');
    this.metadata = metadata;
    this.root = root;
    this.end = end;
    this.keys = count;
  }

  /** Gives the value's end. */
  value(bytes: Uint8Array, at: number, limit: number): number {
    const end = this.check(bytes, at, limit, 0);
    if (end - at <= MAX_VARIANT_BYTES && this.end - this.root <= MAX_VARIANT_BYTES) return end;
    throw new PartwiseError(
      'VARIANT_CONSTRUCTOR_SIZE_LIMIT',
      `A variant may take at most ${MAX_VARIANT_BYTES / 2 ** 20} MB.`,
    );
  }

  private check(bytes: Uint8Array, at: number, limit: number, depth: number): number {
    if (at >= limit) throw cutShort();
    const basic = bytes[at] & 3;
    if (basic >= Basic.Object) return this.container(bytes, at, limit, depth + 1);
    const type = basic === Basic.Primitive ? bytes[at] >> 2 : Primitive.Null;
    if (type > Primitive.Uuid)
      throw new PartwiseError(
        'UNKNOWN_PRIMITIVE_TYPE_IN_VARIANT',
        `A variant has a value of the unknown type ${type}.`,
      );
    const end = at + PRIMITIVE_SIZES[type] > limit ? Infinity : valueEnd(bytes, at);
    if (end > limit) throw cutShort();
    if (type < Primitive.Decimal4 || type > Primitive.Decimal16) return end;
    const isLong = type === Primitive.Decimal16 && !fitsPrecision(unscaledAt(bytes, at), MAX_PRECISION);
    if (isLong || scaleAt(bytes, at) > MAX_PRECISION)
      throw malformedVariant(`a decimal has over ${MAX_PRECISION} digits`);
    return end;
  }

  private container(bytes: Uint8Array, at: number, limit: number, depth: number): number {
    if (depth > MAX_VARIANT_DEPTH) throw malformedVariant(`it nests more than ${MAX_VARIANT_DEPTH} levels deep`);
    const head = bytes[at];
    const size = offsetSize(head);
    const count = at + countSize(head) < limit ? memberCount(bytes, at) : limit;
    const offsets = at + 1 + countSize(head) + count * idSize(head);
    const first = offsets + (count + 1) * size;
    const end = first > limit ? first : first + unsignedAt(bytes, first - size, size);
    if (end > limit) throw cutShort();
    if ((head & 3) === Basic.Object) this.checkKeys(bytes, at, count);
    // Members that shared their bytes could make a few of them stand for a tree of any size.
    for (let i = 0, left = end - first; i < count; i++) {
      const start = first + unsignedAt(bytes, offsets + i * size, size);
      left -= this.check(bytes, start, Math.min(end, start + left), depth) - start;
    }
    return end;
  }

  private checkKeys(bytes: Uint8Array, at: number, count: number): void {
    const { metadata, root } = this;
    let isSorted = true;
    for (let i = 0, lastStart = 0, lastEnd = 0; i < count; i++) {
      const id = keyIdAt(bytes, at, i);
      if (id >= this.keys) throw malformedVariant('its metadata lacks a key');
      const start = keyStart(metadata, root, id);
      const end = keyStart(metadata, root, id + 1);
      isSorted &&= i === 0 || compareBytes(metadata, lastStart, lastEnd, metadata, start, end) < 0;
      lastStart = start;
      lastEnd = end;
    }
    if (!isSorted && this.distinctKeys(bytes, at, count) < count) throw malformedVariant('an object has a key twice');
  }

  private distinctKeys(bytes: Uint8Array, at: number, length: number): number {
    const { metadata, root } = this;
    const ids = Array.from({ length }, (_, i) => keyIdAt(bytes, at, i));
    return new Set(
      ids.map((id) => decodeUtf8(metadata, keyStart(metadata, root, id), keyStart(metadata, root, id + 1))),
    ).size;
  }
}
