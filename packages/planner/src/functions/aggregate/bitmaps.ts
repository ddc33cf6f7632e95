import type { Expression } from '../../plan/expression.js';
import { BIGINT, BINARY, typeName } from '../../types/data-type.js';
import { aggregate, type CallSite } from '../signature.js';

export const BITMAP_BYTES = 4096;

const bitmap = {
  returns: BINARY,
  nullable: false,
  distinct: 'ignored',
  ofNoRows: () => new Uint8Array(BITMAP_BYTES),
} as const;

const ofBitmaps = {
  ...bitmap,
  parameters: { bitmap: 'any' },
  coerce([value]: readonly Expression[], site: CallSite) {
    if (value.type.kind === 'binary' || value.type.kind === 'void') return [site.cast(value, BINARY)];
    throw site.mismatch('UNEXPECTED_INPUT_TYPE', `the bitmap must be binary, not ${typeName(value.type)}`);
  },
} as const;

const firstByte = (call: string, values: string, result: string) =>
  [`SELECT hex(substr(${call}, 1, 1)) FROM VALUES ${values} AS t(x)`, result] as const;

export const bitmapAggregateFunctions = {
  bitmap_construct_agg: aggregate({
    doc: 'A bitmap of 4,096 bytes in which the bits at these positions, from 0 to 32,767, are set.',
    example: firstByte('bitmap_construct_agg(x)', '(0), (4), (0)', '11'),
    parameters: { position: BIGINT },
    ...bitmap,
  }),
  bitmap_or_agg: aggregate({
    doc: 'The union of bitmaps.',
    example: firstByte('bitmap_or_agg(x)', "(X'0C'), (X'0A')", '0E'),
    ...ofBitmaps,
  }),
  bitmap_and_agg: aggregate({
    doc: 'The intersection of bitmaps. Without any, every bit is set.',
    example: firstByte('bitmap_and_agg(x)', "(X'0C'), (X'0A')", '08'),
    ...ofBitmaps,
    ofNoRows: () => new Uint8Array(BITMAP_BYTES).fill(0xff),
  }),
};
