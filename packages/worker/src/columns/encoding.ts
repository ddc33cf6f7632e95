import type { DataType } from '#planner/types/data-type';
import type { BytesColumn, Column, Encoding, FixedColumn, ListColumn, StructColumn } from './column.js';

/** How an encoded column makes its buffers. Each is called at most once, and only if someone reads what it gives. */
export interface Flattening {
  flat(): Column;
  validity(): Uint8Array | null;
}

/**
 * A column that answers as a flat one of its layout does, by flattening itself when a buffer is first read. So code
 * that knows nothing of encodings is right on any column, and a column that nobody reads is never copied.
 */
class EncodedColumn {
  readonly layout: Column['layout'];
  readonly type: DataType;
  readonly length: number;
  readonly #encoding: Encoding;
  readonly #flattening: Flattening;
  #flat: Column | undefined;
  #validity: Uint8Array | null | undefined;

  constructor(encoding: Encoding, flattening: Flattening) {
    this.layout = encoding.entries.layout;
    this.type = encoding.entries.type;
    this.length = encoding.codes.length;
    this.#encoding = encoding;
    this.#flattening = flattening;
    Object.defineProperties(this, BUFFERS[this.layout]);
  }

  /** Not an own property: a spread copy may have another type, or other NULLs, than the entries give. */
  get encoding(): Encoding {
    return this.#encoding;
  }

  get flat(): Column {
    this.#flat ??= this.#flattening.flat();
    return this.#flat;
  }

  get bitmap(): Uint8Array | null {
    if (this.#validity === undefined) this.#validity = this.#flattening.validity();
    return this.#validity;
  }
}

const own = (get: (this: EncodedColumn) => unknown): PropertyDescriptor => ({ get, enumerable: true });

const validity = own(function () {
  return this.bitmap;
});
const offsets = own(function () {
  return (this.flat as BytesColumn | ListColumn).offsets;
});

/** Each column has these as its own properties, so that a spread copy of it is a flat column. */
const BUFFERS: Record<Column['layout'], PropertyDescriptorMap> = {
  fixed: {
    validity,
    values: own(function () {
      return (this.flat as FixedColumn).values;
    }),
  },
  bytes: {
    validity,
    offsets,
    bytes: own(function () {
      return (this.flat as BytesColumn).bytes;
    }),
  },
  list: {
    validity,
    offsets,
    child: own(function () {
      return (this.flat as ListColumn).child;
    }),
  },
  struct: {
    validity,
    children: own(function () {
      return (this.flat as StructColumn).children;
    }),
  },
};

export const encodedColumn = (encoding: Encoding, flattening: Flattening) =>
  new EncodedColumn(encoding, flattening) as unknown as Column;

/** The column with its top level flattened. Its children keep their encodings. */
export const flat = <Kind extends Column>(column: Kind): Kind =>
  column instanceof EncodedColumn ? (column.flat as Kind) : column;

let zeros = new Int32Array(0);

/** The codes of a constant. */
export function zeroCodes(length: number): Int32Array {
  if (zeros.length < length) zeros = new Int32Array(Math.max(length, 2 * zeros.length));
  return zeros.subarray(0, length);
}
