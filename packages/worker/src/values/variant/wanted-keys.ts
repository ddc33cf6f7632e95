import type { VariantKeys } from '#planner/types/data-type';
import { encodeUtf8 } from '../../columns/utf8.js';
import { asBytes } from '../../memory/heap-buffer.js';

/**
 * For assembly/variants/wanted-keys.ts. Each entry is its own size, its key's size, the key, and the list for what is
 * under the key unless all of that is wanted. A size of 0 ends a list.
 */
export function encodeKeys(keys: VariantKeys): Uint8Array {
  const entries = keys.flatMap(({ key, inside }) => {
    const [text, rest] = [encodeUtf8(key), inside ? encodeKeys(inside) : new Uint8Array(0)];
    return [asBytes(Uint32Array.of(8 + text.length + rest.length, text.length)), text, rest];
  });
  return Buffer.concat([...entries, new Uint8Array(4)]);
}
