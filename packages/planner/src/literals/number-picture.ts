// The formats of to_number and to_char, such as `S$9,999.00`.
import { PartwiseError } from '../errors.js';
import { type DecimalType, decimalType, MAX_PRECISION } from '../types/data-type.js';
import type { Long } from '../types/value.js';
import { decimalText, parseDecimal } from './decimal.js';
import { absLong } from './long-math.js';

export interface NumberPicture {
  /** Among `<`, `MI`, `S` and `$`. */
  readonly prefix: readonly string[];
  /** The groups between the separators. One that starts with 0 has exactly its length in digits. */
  readonly groups: readonly string[];
  readonly hasPoint: boolean;
  /** At most one of `MI`, `S` and `PR`. */
  readonly suffix: readonly string[];
  readonly type: DecimalType;
}

const FLAWS: readonly (readonly [RegExp, subclass: string, reason: string])[] = [
  [/^$/, 'EMPTY', 'it is empty'],
  [/^[^09]*$/, 'WRONG_NUM_DIGIT', 'it has no digit'],
  [/[09].*\$/, 'CUR_MUST_BEFORE_DIGIT', '$ must come before the digits'],
  [/\..*\$/, 'CUR_MUST_BEFORE_DEC', '$ must come before the point'],
  [/^[^.]*(?:(?<![09]),|,(?![09]))/, 'CONT_THOUSANDS_SEPS', 'a separator must have digits on both sides'],
  [/\..*,/, 'THOUSANDS_SEPS_MUST_BEFORE_DEC', 'a separator must come before the point'],
  [/(\.|S|MI|\$|PR).*\1/, 'WRONG_NUM_TOKEN', 'a sign, a point or $ may appear only once'],
];

export function readNumberPicture(format: string): NumberPicture {
  const invalid = (subclass: string, reason: string) =>
    new PartwiseError(`INVALID_FORMAT.${subclass}`, `'${format}' is not a valid number format: ${reason}.`);
  const picture = format.toUpperCase().replaceAll('G', ',').replaceAll('D', '.');
  const flaw = FLAWS.find(([pattern]) => pattern.test(picture));
  if (flaw) throw invalid(flaw[1], flaw[2]);
  const match = /^(MI|S)?(\$)?([09,]*)(\.[09]*)?(MI|S|PR)?$/.exec(picture);
  if (!match)
    throw invalid('UNEXPECTED_TOKEN', 'it must be a sign, $, digits, a point, digits and a sign, in that order');
  const groups = match[3] ? match[3].split(',') : [];
  const scale = (match[4] ?? '.').length - 1;
  const precision = groups.join('').length + scale;
  if (precision > MAX_PRECISION)
    throw new PartwiseError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', `'${format}' has over ${MAX_PRECISION} digits.`);
  return {
    prefix: [match[5] === 'PR' ? '<' : '', match[1], match[2]].filter(Boolean),
    groups,
    hasPoint: match[4] !== undefined,
    suffix: match.slice(5).filter(Boolean),
    type: decimalType(precision, scale),
  };
}

const SYMBOL_SYNTAX: Readonly<Record<string, string>> = { '<': '<?', MI: '-?', S: '[+-]?', $: '\\$', PR: '>?' };

/** The parser gives null for text that does not fit. */
export function pictureParser({
  prefix,
  groups,
  hasPoint,
  suffix,
  type,
}: NumberPicture): (text: string) => Long | null {
  const symbols = (list: readonly string[]) => list.map((symbol) => SYMBOL_SYNTAX[symbol]).join('');
  const digits = `(${groups.length > 0 ? '[\\d,\\s]*' : ''})${hasPoint ? `(?:\\.(${type.scale > 0 ? '[\\d\\s]*' : ''}))?` : '()'}`;
  const syntax = new RegExp(`^(${symbols(prefix)})${digits}(${symbols(suffix)})$`);
  return (text) => {
    const match = syntax.exec(text);
    if (!match) return null;
    const [before, whole, fraction, after] = match.slice(1).map((part) => part?.replace(/\s/g, '') ?? '');
    const written = whole.split(',');
    const fits = groups.every((group, i) => {
      const length = written[i - groups.length + written.length]?.length ?? 0;
      return group.startsWith('0') ? length === group.length : length <= group.length;
    });
    if (!fits || written.length > Math.max(groups.length, 1) || fraction.length > type.scale) return null;
    if (before.includes('<') !== after.includes('>') || whole + fraction === '') return null;
    const isNegative = (before + after).replace(/[^<-]/g, '').length % 2 === 1;
    return parseDecimal(`${isNegative ? '-' : ''}0${written.join('')}.${fraction}`, type);
  };
}

/** A number with too many digits on either side of the point is written as `#`s. */
export function formatInPicture(unscaled: Long, scale: number, picture: NumberPicture): string {
  const { prefix, groups, hasPoint, suffix, type } = picture;
  const [wholeDigits, fractionDigits = ''] = decimalText(absLong(unscaled), scale).split('.');
  const width = type.precision - type.scale;
  let whole = wholeDigits.replace(/^0+/, '').padStart(width);
  let fraction = fractionDigits.replace(/0+$/, '').padEnd(type.scale, '0');
  if (whole.length > width || fraction.length > type.scale)
    [whole, fraction] = ['#'.repeat(width), '#'.repeat(type.scale)];

  let text = '';
  // Padding goes to the left of a leading sign, and a trailing sign to the left of padding.
  const pad = () => text.replace(/[+<-]*$/, ' $&');
  const withoutLonePoint = () => text.replace(/\.(?= |$)/, ' ');
  const signed = (sign: string) => withoutLonePoint().replace(/ *$/, `${sign}$&`);
  const withSymbol = (symbol: string) => {
    if (symbol === '$') return `${text}$`;
    if (unscaled < 0) return symbol === '<' ? '<' : signed(symbol === 'PR' ? '>' : '-');
    return symbol === 'S'
      ? signed('+')
      : symbol === 'PR'
        ? `${withoutLonePoint()}  `
        : symbol === 'MI'
          ? `${text} `
          : text;
  };
  for (const symbol of prefix) text = withSymbol(symbol);
  let at = 0;
  for (const [i, group] of groups.entries()) {
    if (i > 0) text = /\d$/.test(text) ? `${text},` : pad();
    for (const digit of whole.slice(at, at + group.length))
      text = digit !== ' ' ? text + digit : group.startsWith('0') ? `${text}0` : pad();
    at += group.length;
  }
  if (hasPoint) text = `${text.replace(/ $/, '0')}.${fraction}`;
  for (const symbol of suffix) text = withSymbol(symbol);
  return /^[+-]?$/.test(text) ? '0' : withoutLonePoint();
}
