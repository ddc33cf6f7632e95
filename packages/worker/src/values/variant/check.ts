// Variants from files and servers are checked once, whole, so that the code that reads them can trust every offset.
import base64 from 'assembly:variants';
import { PartwiseError } from '#planner/errors';
import { MAX_PRECISION } from '#planner/types/data-type';
import { inHeap, instantiateOverHeap } from '../../memory/arena.js';
import { HeapBuffer } from '../../memory/heap-buffer.js';
import { keyCount, MAX_VARIANT_BYTES, MAX_VARIANT_DEPTH, unsignedAt, VERSION } from './encoding.js';

export const malformedVariant = (fault: string) =>
  new PartwiseError('MALFORMED_VARIANT', `A variant is corrupt: ${fault}.`);

/** In the order of `Fault` in assembly/variants. */
const FAULTS = [
  'a value is cut short',
  'its metadata lacks a key',
  `it nests more than ${MAX_VARIANT_DEPTH} levels deep`,
  'a value has an unknown type',
  `a decimal has over ${MAX_PRECISION} digits`,
];

interface Loops {
  checkValue(at: number, limit: number, keys: number): number;
}

let loops: Loops | undefined;
const copy = new HeapBuffer();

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
    if (limit - at > MAX_VARIANT_BYTES || this.end - this.root > MAX_VARIANT_BYTES) {
      const reason = `A variant may take at most ${MAX_VARIANT_BYTES / 2 ** 20} MB.`;
      throw new PartwiseError('VARIANT_CONSTRUCTOR_SIZE_LIMIT', reason);
    }
    loops ??= instantiateOverHeap<Loops>(Buffer.from(base64, 'base64'));
    const start = inHeap(bytes) ? bytes.byteOffset + at : copy.addressOf(bytes.subarray(at, limit));
    const end = loops.checkValue(start, start + limit - at, this.keys);
    if (end < FAULTS.length) throw malformedVariant(FAULTS[end]);
    return at + end - start;
  }
}
