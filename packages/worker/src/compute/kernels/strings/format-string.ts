// java.util.Formatter, over Spark's values.

import { PartwiseError, unsupported } from '#planner/errors';
import { absLong } from '#planner/literals/long-math';
import { type DataType, INTEGER_BITS, isFloating, isIntegral, typeName } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { checkStringSize } from '../size-limits.js';
import { fixedText, generalText, groupThousands, scientificText, shortestDigits } from './format-number.js';
import { internalText } from './internal-text.js';

interface Specifier {
  readonly source: string;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** In lower case. */
  readonly conversion: string;
}

type Piece = (values: readonly Value[]) => string;

const MAX_PRECISION = 10_000;

/** The flags that each conversion takes, with `.` for a precision. */
const ALLOWED: Readonly<Record<string, string>> = {
  s: '-.',
  b: '-.',
  c: '-',
  d: '-+ 0,(',
  o: '-#0',
  x: '-#0',
  e: '-#+ 0(.',
  f: '-#+ 0,(.',
  g: '-+ 0,(.',
  '%': '-',
  n: '',
};

const invalid = (source: string, reason: string) =>
  new PartwiseError('INVALID_PARAMETER_VALUE.FORMAT', `The format specifier '${source}' ${reason}.`);

function signed({ flags, width }: Specifier, isNegative: boolean, digits: string, prefix = ''): string {
  const isBracketed = isNegative && flags.includes('(');
  const sign = isBracketed ? '(' : isNegative ? '-' : (/[+ ]/.exec(flags)?.[0] ?? prefix);
  const body = (flags.includes(',') ? groupThousands(digits) : digits) + (isBracketed ? ')' : '');
  return sign + (flags.includes('0') && digits !== 'Infinity' ? body.padStart(width - sign.length, '0') : body);
}

function convert(specifier: Specifier, value: Value, type: DataType): string {
  const { source, flags, precision, conversion } = specifier;
  if (conversion === 'b') return String(value !== null && value !== false).slice(0, precision);
  if (conversion === 's' || value === null) return internalText(value, type).slice(0, precision);
  if ('efg'.includes(conversion) && (isFloating(type) || type.kind === 'decimal')) {
    if (Number.isNaN(value)) return 'NaN';
    const isNegative = Number(value) < 0 || Object.is(value, -0);
    if (Math.abs(Number(value)) === Infinity) return signed(specifier, isNegative, 'Infinity');
    const number =
      type.kind === 'decimal' ? { digits: absLong(value as Long), scale: type.scale } : shortestDigits(Number(value));
    const write = conversion === 'f' ? fixedText : conversion === 'e' ? scientificText : generalText;
    const text = write(number, precision ?? 6);
    return signed(specifier, isNegative, flags.includes('#') && precision === 0 ? text.replace(/e|$/, '.$&') : text);
  }
  // A date or a timestamp is an integer inside Spark, and is formatted as one.
  if ('efg'.includes(conversion) || !(isIntegral(type) || /^(date|timestamp|yearMonth|dayTime)/.test(type.kind))) {
    throw invalid(source, `cannot format a value of ${typeName(type)}`);
  }
  const integer = value as Long;
  if (conversion === 'd') return signed(specifier, integer < 0, String(absLong(integer)));
  if (conversion === 'c') {
    if (type.kind === 'bigint' || integer < 0 || integer > 0x10ffff) throw invalid(source, 'needs a code point');
    return String.fromCodePoint(Number(integer));
  }
  const unsigned = integer < 0 ? BigInt.asUintN(INTEGER_BITS[type.kind] ?? 64, BigInt(integer)) : integer;
  const prefix = !flags.includes('#') ? '' : conversion === 'x' ? '0x' : '0';
  return signed(specifier, false, unsigned.toString(conversion === 'x' ? 16 : 8), prefix);
}

function check({ source, flags, width, precision, conversion }: Specifier): void {
  if (/^[aht]$/.test(conversion)) throw unsupported(`the conversion %${conversion} in format_string`);
  if (!Object.hasOwn(ALLOWED, conversion) || /[DOFN]$/.test(source)) throw invalid(source, 'has no known conversion');
  const used = [...flags.replace('<', ''), ...(precision === undefined ? [] : ['.'])];
  const clashes = /(.).*\1|-.*0|0.*-|\+.* | .*\+/.test(flags) || (width === 0 && /[-0]/.test(flags));
  if (clashes || !used.every((flag) => ALLOWED[conversion].includes(flag)))
    throw invalid(source, 'has flags that do not fit');
  if (Number(precision) > MAX_PRECISION) throw invalid(source, `has a precision above ${MAX_PRECISION}`);
  checkStringSize(width);
}

function compile(format: string, types: readonly DataType[]): Piece[] {
  let [next, last] = [0, -1];
  const tokens = format.matchAll(/[^%]+|%(?:(\d+)\$)?([-#+ 0,(<]*)(\d*)(?:\.(\d+))?(.?)/gs);
  return Array.from(tokens, ([source, index, flags, width, precision, letter]): Piece => {
    if (letter === undefined) return () => source;
    const conversion = letter.toLowerCase();
    const specifier = {
      source,
      flags,
      width: Number(width),
      precision: precision ? Number(precision) : undefined,
      conversion,
    };
    check(specifier);
    const pad = (text: string) => (flags.includes('-') ? text.padEnd(specifier.width) : text.padStart(specifier.width));
    if (conversion === 'n' || conversion === '%') return () => pad(conversion === 'n' ? '\n' : '%');
    if (!flags.includes('<')) last = index === undefined ? next++ : Number(index) - 1;
    const position = last;
    if (position < 0 || position >= types.length) throw invalid(source, 'has no argument');
    return (values) => {
      const text = convert(specifier, values[position], types[position]);
      return pad(letter === conversion ? text : text.toUpperCase());
    };
  });
}

export function stringFormatter(types: readonly DataType[]) {
  let last: { format: string; pieces: Piece[] } | undefined;
  return (format: string | null, ...values: Value[]) => {
    if (format === null) return null;
    if (last?.format !== format) last = { format, pieces: compile(format, types) };
    let text = '';
    for (const piece of last.pieces) {
      text += piece(values);
      checkStringSize(text.length);
    }
    return text;
  };
}
