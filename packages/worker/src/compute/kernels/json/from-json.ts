import { parseInteger } from '#planner/literals/number-text';
import { MICROS_PER_SECOND } from '#planner/literals/time/calendar';
import type { Call } from '#planner/plan/expression';
import { type ArrayType, type DataType, type MapType, type StructType, VARIANT } from '#planner/types/data-type';
import { fitsInt64, multiplyLong, type Value } from '#planner/types/value';
import { decodeUtf8, encodeUtf8 } from '../../../columns/utf8.js';
import { jsonDialect } from '../../../values/json/dialect.js';
import { type JsonKind, JsonReader, NON_NUMBER, orIfMalformed } from '../../../values/json/reader.js';
import { VariantBuilder } from '../../../values/variant/builder.js';
import { appendJson } from '../../../values/variant/from-json.js';
import { valueText } from './copy.js';
import { FormatSettings } from './format-settings.js';
import { textParser } from './scalar-text.js';

/** Finishes a value that has been begun, and is `null` only for a variant. It gives null for one that does not fit the type. */
type Converter = (kind: JsonKind) => Value;

/** Jackson lets a byte be unsigned. */
const RANGES = { tinyint: [-128, 255, 24], smallint: [-32768, 32767, 16], int: [-(2 ** 31), 2 ** 31 - 1, 0] };

const isNull = (kind: JsonKind, type: DataType) => kind === 'null' && type.kind !== 'variant';

/** A field that does not fit becomes NULL in its struct. An element or an entry that does not spoils its whole array or map. */
class Converters {
  /** Whether anything in the current record did not fit. */
  hasMisfit = false;
  readonly reader: JsonReader;

  constructor(private readonly settings: FormatSettings) {
    this.reader = new JsonReader(jsonDialect(settings));
  }

  of(type: DataType): Converter {
    if (type.kind === 'string') return (kind) => valueText(this.reader, kind);
    if (type.kind === 'variant') return this.variant();
    if (type.kind === 'struct') return this.struct(type);
    if (type.kind === 'array') return this.array(type);
    if (type.kind === 'map') return this.map(type);
    const convert = this.scalar(type);
    return (kind) => convert(kind) ?? this.misfit(kind);
  }

  private misfit(kind: JsonKind): null {
    this.reader.skip(kind);
    this.hasMisfit = true;
    return null;
  }

  private variant(): Converter {
    const { reader } = this;
    const builder = new VariantBuilder(true);
    const allowsRepeats = this.settings.flag('allowDuplicateKeys');
    return (kind) => {
      const variant = builder.build(() => appendJson(builder, reader, kind));
      const fits = allowsRepeats || builder.repeatedKey === undefined;
      this.hasMisfit ||= !fits;
      return fits ? variant : null;
    };
  }

  private struct({ fields }: StructType): Converter {
    const { reader } = this;
    const names = fields.map(({ name }) => encodeUtf8(name));
    const converters = fields.map(({ type }) => this.of(type));
    const blank: Value[] = fields.map(() => null);
    return (outer) => {
      if (outer !== 'object') return this.misfit(outer);
      const row = blank.slice();
      // Fields tend to come in the schema's order, so the search starts after the last one found.
      for (let i = 0, next = 0; reader.hasField(i); i++) {
        let left = names.length;
        for (; left > 0 && !reader.textIs(names[next % names.length]); left--) next++;
        const kind = reader.value();
        const position = left > 0 ? next++ % names.length : -1;
        if (position < 0) reader.skip(kind);
        else row[position] = isNull(kind, fields[position].type) ? null : (converters[position](kind) ?? row[position]);
      }
      return row;
    };
  }

  private array({ element }: ArrayType): Converter {
    const { reader } = this;
    const convert = this.of(element);
    return (outer) => {
      if (outer !== 'array') return this.misfit(outer);
      const elements: Value[] = [];
      let fits = true;
      for (let i = 0; reader.hasElement(i); i++) {
        const kind = reader.value();
        elements.push(isNull(kind, element) ? null : convert(kind));
        fits &&= kind === 'null' || elements[i] !== null;
      }
      return fits ? elements : null;
    };
  }

  /** Where Spark would keep a repeated key twice, which no map here may, its first value stands: the one that a look-up finds. */
  private map({ value: valueType }: MapType): Converter {
    const { reader } = this;
    const convert = this.of(valueType);
    return (outer) => {
      if (outer !== 'object') return this.misfit(outer);
      const entries = new Map<string, Value>();
      let fits = true;
      for (let i = 0; reader.hasField(i); i++) {
        const key = reader.text();
        const kind = reader.value();
        const value = isNull(kind, valueType) ? null : convert(kind);
        fits &&= kind === 'null' || value !== null;
        if (!entries.has(key)) entries.set(key, value);
      }
      return fits ? [...entries] : null;
    };
  }

  private scalar(type: DataType): Converter {
    const { reader, settings } = this;
    const integer = () => (reader.to - reader.from <= 15 ? reader.real() + 0 : parseInteger(reader.text()));
    switch (type.kind) {
      case 'boolean':
        return (kind) => (kind === 'true' ? true : kind === 'false' ? false : null);
      case 'tinyint':
      case 'smallint':
      case 'int': {
        const [least, most, spareBits] = RANGES[type.kind];
        return (kind) => {
          const value = kind === 'integer' ? reader.real() : NaN;
          return value >= least && value <= most ? (value << spareBits) >> spareBits : null;
        };
      }
      case 'bigint':
        return (kind) => (kind === 'integer' ? integer() : null);
      case 'float':
      case 'double': {
        const round = type.kind === 'float' ? Math.fround : Number;
        const readsWords = settings.flag('allowNonNumericNumbers', true);
        const isWord = (kind: JsonKind) => kind === 'string' && readsWords && NON_NUMBER.test(reader.text());
        return (kind) =>
          kind === 'integer' ? round(reader.real() + 0) : kind === 'real' || isWord(kind) ? round(reader.real()) : null;
      }
      case 'binary':
        return (kind) => (kind === 'string' ? fromBase64(reader.text()) : null);
      case 'void':
      case 'unreadable':
      case 'variant':
      case 'decimal':
      case 'string':
      case 'date':
      case 'timestamp':
      case 'timestamp_ntz':
      case 'yearMonthInterval':
      case 'dayTimeInterval':
      case 'calendarInterval':
      case 'array':
      case 'map':
      case 'struct': {
        const parse = textParser(type, settings);
        return (kind) => {
          if (kind === 'string' || (type.kind === 'decimal' && (kind === 'integer' || kind === 'real')))
            return parse(reader.text());
          const seconds = type.kind === 'timestamp' && kind === 'integer' ? integer() : null;
          const micros = seconds === null ? null : multiplyLong(seconds, MICROS_PER_SECOND);
          return micros !== null && fitsInt64(micros) ? micros : null;
        };
      }
    }
  }
}

function fromBase64(text: string): Uint8Array | null {
  const digits = text.replace(/\s/g, '');
  return digits.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(digits)
    ? new Uint8Array(Buffer.from(digits, 'base64'))
    : null;
}

export function jsonParser(call: Call) {
  const { type } = call;
  const settings = new FormatSettings(call);
  const converters = new Converters(settings);
  const { reader } = converters;
  const whole = settings.singleVariantField();
  const read = converters.of(whole < 0 ? type : VARIANT);
  const convert: Converter =
    whole < 0 ? read : (kind) => (type as StructType).fields.map((_, i) => (i === whole ? read(kind) : null));
  // A lone object stands for an array of one.
  const single = type.kind === 'array' && type.element.kind === 'struct' ? converters.of(type.element) : undefined;
  const salvage = settings.salvager();
  const corrupt = settings.corruptField();
  return (bytes: Uint8Array, start: number, end: number) => {
    let value: Value;
    converters.hasMisfit = false;
    try {
      if (!reader.open(bytes, start, end)) return null;
      const kind = reader.value();
      value = single && kind === 'object' ? [single(kind)] : convert(kind);
    } catch (error) {
      value = orIfMalformed(null, error);
    }
    if (value === null || converters.hasMisfit) return salvage(value, decodeUtf8(bytes, start, end));
    return corrupt < 0 ? value : (value as Value[]).with(corrupt, null);
  };
}
