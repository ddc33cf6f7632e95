import { PartwiseError } from '#planner/errors';
import { fitsPrecision } from '#planner/literals/decimal';
import type { Long } from '#planner/types/value';
import { copyBytes, encodeUtf8 } from '../../columns/utf8.js';
import { writeInt128 } from '../../columns/words.js';
import { grow } from '../../memory/grow.js';
import {
  Basic,
  keyIdAt,
  keyStart,
  MAX_VARIANT_BYTES,
  MAX_VARIANT_DEPTH,
  memberAt,
  memberCount,
  PRIMITIVE_SIZES,
  Primitive,
  VERSION,
  valueEnd,
} from './encoding.js';
import { KeyDictionary } from './key-dictionary.js';

export const DUPLICATE_KEY = 'VARIANT_DUPLICATE_KEY';
const SIZE_LIMIT = 'VARIANT_SIZE_LIMIT';

const MAX_SHORT_STRING = 63;
/** Compiled loops are cached with their builders, so a buffer that one huge value grew is not kept. */
const RETAINED_BYTES = 1 << 20;
/** More members than this are not sorted by insertion. */
const FEW_MEMBERS = 32;

const words = new Int32Array(4);
const wordBytes = new Uint8Array(words.buffer);
const [floats, doubles] = [new Float32Array(words.buffer), new Float64Array(words.buffer)];

const sizeFor = (most: number) => (most <= 0xff ? 1 : most <= 0xffff ? 2 : most <= 0xffffff ? 3 : 4);

/**
 * Writes one variant at a time, in the narrowest widths, as Spark does. Between `open` and `close`, each member's value
 * follows a call of `key` or `element`. After `finish`, the variant is the first `length` of `bytes`.
 */
export class VariantBuilder {
  bytes = new Uint8Array(0);
  length = 0;
  /** One that an object has twice. */
  repeatedKey: string | undefined;
  private readonly keys = new KeyDictionary();
  /** The members of all open objects and arrays: where each starts, and its key. */
  private readonly starts: number[] = [];
  private readonly ids: number[] = [];
  private members = 0;
  private depth = 0;

  /** `lastWins` says that a repeated key is no error. */
  constructor(private readonly lastWins = false) {}

  reset(): this {
    if (this.bytes.length > RETAINED_BYTES && this.length < RETAINED_BYTES / 4) this.bytes = new Uint8Array(0);
    this.length = 0;
    this.members = 0;
    this.depth = 0;
    this.repeatedKey = undefined;
    this.keys.reset();
    return this;
  }

  null(): void {
    this.primitive(Primitive.Null);
  }

  boolean(value: boolean): void {
    this.primitive(value ? Primitive.True : Primitive.False);
  }

  integer(value: Long): void {
    const bits = typeof value === 'number' && (value | 0) === value ? 33 - Math.clz32(value < 0 ? ~value : value) : 64;
    this.long(
      bits <= 8 ? Primitive.Int8 : bits <= 16 ? Primitive.Int16 : bits <= 32 ? Primitive.Int32 : Primitive.Int64,
      value,
    );
  }

  /** An integer of a given width, a date or a time. */
  long(type: Primitive, value: Long): void {
    writeInt128(words, 0, value);
    this.primitive(type);
  }

  floating(type: Primitive.Float | Primitive.Double, value: number): void {
    (type === Primitive.Float ? floats : doubles)[0] = value;
    this.primitive(type);
  }

  decimal(unscaled: Long, scale: number): void {
    const fits = (digits: number) => scale <= digits && fitsPrecision(unscaled, digits);
    const type = fits(9) ? Primitive.Decimal4 : fits(18) ? Primitive.Decimal8 : Primitive.Decimal16;
    const at = this.extend(PRIMITIVE_SIZES[type]);
    this.bytes[at] = type << 2;
    this.bytes[at + 1] = scale;
    writeInt128(words, 0, unscaled);
    copyBytes(wordBytes, 0, PRIMITIVE_SIZES[type] - 2, this.bytes, at + 2);
  }

  content(
    type: Primitive.String | Primitive.Binary | Primitive.Uuid,
    source: Uint8Array,
    start = 0,
    end = source.length,
  ): void {
    if (type === Primitive.String && end - start <= MAX_SHORT_STRING) {
      const at = this.extend(1);
      this.bytes[at] = ((end - start) << 2) | Basic.ShortString;
    } else if (type === Primitive.Uuid) {
      const at = this.extend(1);
      this.bytes[at] = type << 2;
    } else this.long(type, end - start);
    this.append(source, start, end);
  }

  text(text: string): void {
    this.content(Primitive.String, encodeUtf8(text));
  }

  /** A value of another variant. Only the keys that it uses come along. */
  copy(bytes: Uint8Array, root: number, at: number): void {
    const basic = bytes[at] & 3;
    if (basic < Basic.Object) {
      this.append(bytes, at, valueEnd(bytes, at));
      return;
    }
    const mark = this.open();
    this.copyMembers(bytes, root, at);
    this.close(mark, basic);
  }

  copyMembers(bytes: Uint8Array, root: number, at: number): void {
    for (let i = 0, count = memberCount(bytes, at); i < count; i++) {
      if ((bytes[at] & 3) === Basic.Array) this.element();
      else {
        const id = keyIdAt(bytes, at, i);
        this.key(bytes, keyStart(bytes, root, id), keyStart(bytes, root, id + 1));
      }
      this.copy(bytes, root, memberAt(bytes, at, i));
    }
  }

  /** Gives the mark for `close`. */
  open(): number {
    if (++this.depth > MAX_VARIANT_DEPTH)
      throw new PartwiseError(SIZE_LIMIT, `A variant may nest at most ${MAX_VARIANT_DEPTH} levels deep.`);
    return this.members;
  }

  key(source: Uint8Array, start = 0, end = source.length): void {
    this.element(this.keys.idOf(source, start, end));
  }

  element(id = 0): void {
    this.ids[this.members] = id;
    this.starts[this.members++] = this.length;
  }

  close(mark: number, basic: Basic.Object | Basic.Array): void {
    const { starts, ids } = this;
    const first = mark < this.members ? starts[mark] : this.length;
    const size = this.length - first;
    if (basic === Basic.Object) this.sortFields(mark);
    const count = this.members - mark;
    let greatestId = 0;
    for (let i = mark; i < this.members; i++) greatestId = Math.max(greatestId, ids[i]);
    const countSize = count > 0xff ? 4 : 1;
    const idSize = basic === Basic.Object ? sizeFor(greatestId) : 0;
    const offsetSize = sizeFor(size);
    this.insert(first, 1 + countSize + count * idSize + (count + 1) * offsetSize);
    const layout = basic === Basic.Object ? ((countSize & 4) << 2) | ((idSize - 1) << 2) : countSize & 4;
    this.bytes[first] = ((layout | (offsetSize - 1)) << 2) | basic;
    let at = this.unsigned(first + 1, countSize, count);
    for (let i = mark; i < this.members; i++) at = this.unsigned(at, idSize, ids[i]);
    for (let i = mark; i < this.members; i++) at = this.unsigned(at, offsetSize, starts[i] - first);
    this.unsigned(at, offsetSize, size);
    this.members = mark;
    this.depth--;
  }

  /** Puts the metadata before the value. */
  finish(): this {
    if (this.repeatedKey !== undefined && !this.lastWins)
      throw new PartwiseError(DUPLICATE_KEY, `An object has the key ${JSON.stringify(this.repeatedKey)} twice.`);
    const { count, offsets, text } = this.keys;
    const size = sizeFor(Math.max(offsets[count], count));
    this.insert(0, 1 + (count + 2) * size + offsets[count]);
    this.bytes[0] = VERSION | ((size - 1) << 6);
    let at = this.unsigned(1, size, count);
    for (let id = 0; id <= count; id++) at = this.unsigned(at, size, offsets[id]);
    copyBytes(text, 0, offsets[count], this.bytes, at);
    return this;
  }

  /** The variant that `write` writes, as a `Value`. */
  build(write: (builder: this) => void): Uint8Array {
    write(this.reset());
    return this.finish().bytes.slice(0, this.length);
  }

  private sortFields(mark: number): void {
    const { starts, ids, keys, members } = this;
    if (members - mark > FEW_MEMBERS) {
      const fields = ids.slice(mark, members).map((id, i) => [id, starts[mark + i]]);
      for (const [i, field] of fields.sort((a, b) => keys.compare(a[0], b[0])).entries())
        [ids[mark + i], starts[mark + i]] = field;
    }
    let end = mark;
    for (let i = mark; i < members; i++) {
      const id = ids[i];
      const start = starts[i];
      let at = end;
      while (at > mark && keys.compare(ids[at - 1], id) > 0) at--;
      if (at > mark && ids[at - 1] === id) {
        this.repeatedKey ??= keys.name(id);
        starts[at - 1] = start;
        continue;
      }
      for (let j = end++; j > at; j--) {
        ids[j] = ids[j - 1];
        starts[j] = starts[j - 1];
      }
      ids[at] = id;
      starts[at] = start;
    }
    this.members = end;
  }

  /** Its bytes are those of `words`. */
  private primitive(type: Primitive): void {
    const at = this.extend(PRIMITIVE_SIZES[type]);
    this.bytes[at] = type << 2;
    copyBytes(wordBytes, 0, PRIMITIVE_SIZES[type] - 1, this.bytes, at + 1);
  }

  /** Bytes that are encoded already. */
  append(source: Uint8Array, start: number, end: number): void {
    const at = this.extend(end - start);
    copyBytes(source, start, end, this.bytes, at);
  }

  private unsigned(at: number, size: number, value: number): number {
    for (let i = 0; i < size; i++) this.bytes[at + i] = value >> (8 * i);
    return at + size;
  }

  private insert(at: number, size: number): void {
    const end = this.extend(size);
    this.bytes.copyWithin(at + size, at, end);
  }

  /** Adds bytes at the end, and gives where they start. */
  private extend(size: number): number {
    const at = this.length;
    if (at + size > MAX_VARIANT_BYTES)
      throw new PartwiseError(SIZE_LIMIT, `A variant may take at most ${MAX_VARIANT_BYTES / 2 ** 20} MB.`);
    if (at + size > this.bytes.length) this.bytes = grow(this.bytes, at + size);
    this.length += size;
    return at;
  }
}
