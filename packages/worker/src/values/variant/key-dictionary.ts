import { bytesEqual, copyBytes, decodeUtf8 } from '../../columns/utf8.js';
import { grow } from '../../memory/grow.js';

const FIRST_SLOTS = 64;

/** The distinct keys of one variant, numbered as they come. */
export class KeyDictionary {
  count = 0;
  text = new Uint8Array(0);
  /** Key i is `text[offsets[i] .. offsets[i + 1])`. */
  offsets = new Int32Array(1);
  /** One more than a key's number, or 0. At most half are taken. */
  private slots = new Int32Array(FIRST_SLOTS);

  reset(): void {
    if (8 * this.count < this.slots.length && this.slots.length > FIRST_SLOTS) this.slots = new Int32Array(FIRST_SLOTS);
    else if (this.count > 0) this.slots.fill(0);
    this.count = 0;
  }

  idOf(bytes: Uint8Array, start: number, end: number): number {
    const slot = this.slotOf(bytes, start, end);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    const at = this.offsets[this.count];
    this.text = grow(this.text, at + end - start);
    this.offsets = grow(this.offsets, this.count + 2);
    copyBytes(bytes, start, end, this.text, at);
    this.offsets[++this.count] = at + end - start;
    this.slots[slot] = this.count;
    if (2 * this.count > this.slots.length) this.rehash();
    return this.count - 1;
  }

  name(id: number): string {
    return decodeUtf8(this.text, this.offsets[id], this.offsets[id + 1]);
  }

  /** In the order of UTF-16, by which Spark searches. It differs from that of bytes only between U+E000 and beyond U+FFFF. */
  compare(a: number, b: number): number {
    const { text, offsets } = this;
    let i = offsets[a];
    let j = offsets[b];
    for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++)
      if (text[i] !== text[j]) return rank(text[i]) - rank(text[j]);
    return offsets[a + 1] - i - (offsets[b + 1] - j);
  }

  private slotOf(bytes: Uint8Array, start: number, end: number): number {
    const { slots, text, offsets } = this;
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= slots.length - 1;
      const taken = slots[slot];
      if (taken === 0 || bytesEqual(text, offsets[taken - 1], offsets[taken], bytes, start, end)) return slot;
    }
  }

  private rehash(): void {
    const { text, offsets } = this;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let id = 0; id < this.count; id++) this.slots[this.slotOf(text, offsets[id], offsets[id + 1])] = id + 1;
  }
}

const rank = (byte: number) => (byte >> 1 === 0x77 ? byte + 0x10 : byte);
