import { fitsPrecision, parseScaledNumber } from '#planner/literals/decimal';
import { MAX_PRECISION } from '#planner/types/data-type';
import { fitsInt64 } from '#planner/types/value';
import { encodeUtf8 } from '../../columns/utf8.js';
import type { JsonKind, JsonReader } from '../json/reader.js';
import type { VariantBuilder } from './builder.js';
import { Basic, Primitive } from './encoding.js';

/** Any integer of this many characters is a safe one. */
const SAFE_LENGTH = 15;

/** Finishes a value that `reader.value` has begun. */
export function appendJson(builder: VariantBuilder, reader: JsonReader, kind: JsonKind): void {
  switch (kind) {
    case 'object': {
      const mark = builder.open();
      for (let i = 0; reader.hasField(i); i++) {
        if (reader.isPlain) builder.key(reader.bytes, reader.from, reader.to);
        else builder.key(encodeUtf8(reader.text()));
        appendJson(builder, reader, reader.value());
      }
      builder.close(mark, Basic.Object);
      break;
    }
    case 'array': {
      const mark = builder.open();
      for (let i = 0; reader.hasElement(i); i++) {
        builder.element();
        appendJson(builder, reader, reader.value());
      }
      builder.close(mark, Basic.Array);
      break;
    }
    case 'string':
      if (reader.isPlain) builder.content(Primitive.String, reader.bytes, reader.from, reader.to);
      else builder.text(reader.text());
      break;
    case 'integer':
    case 'real':
      if (kind === 'integer' && reader.to - reader.from <= SAFE_LENGTH) builder.integer(reader.real() + 0);
      else appendNumber(builder, reader.text());
      break;
    case 'true':
    case 'false':
      builder.boolean(kind === 'true');
      break;
    case 'null':
      builder.null();
  }
}

/** A number is exact unless it has an exponent or too many digits. */
function appendNumber(builder: VariantBuilder, text: string): void {
  const exact = /e/i.test(text) ? null : parseScaledNumber(text);
  if (!exact || exact.scale > MAX_PRECISION || !fitsPrecision(exact.digits, MAX_PRECISION))
    builder.floating(Primitive.Double, Number(text.replace(/inf$/i, 'Infinity')));
  else if (exact.scale === 0 && fitsInt64(exact.digits)) builder.integer(exact.digits);
  else builder.decimal(exact.digits, exact.scale);
}
