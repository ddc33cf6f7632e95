// Java's DecimalFormat, in the American locale.
import { PartwiseError } from '#planner/errors';
import { decimalText, digitCount, parseScaledNumber, rescale, type ScaledNumber } from '#planner/literals/decimal';
import { absLong } from '#planner/literals/long-math';

const AFFIX = "((?:'[^']*'|[^#0,.;'])*)";
const SYNTAX = `^${AFFIX}([#,]*[0,]*)(?:(\\.)(0*#*))?(?:E(0+))?${AFFIX}(?:;${AFFIX}[#0,.]*(?:E0+)?${AFFIX})?$`;
/** Java writes no more of a double than this. */
const MOST_PLACES = 340;

export const placesPattern = (places: number) =>
  `#,##0${places > 0 ? '.' : ''}${'0'.repeat(Math.min(places, MOST_PLACES))}`;

const affixText = (affix: string) =>
  affix.replace(/'([^']*)'|¤+/g, (match, quoted?: string) =>
    quoted === undefined ? (match.length > 1 ? 'USD' : '$') : quoted || "'",
  );

export function decimalFormat(pattern: string): (value: number | ScaledNumber) => string {
  const match = new RegExp(SYNTAX).exec(pattern || placesPattern(0));
  if (!match || match[2].endsWith(','))
    throw new PartwiseError('INVALID_PARAMETER_VALUE.PATTERN', `'${pattern}' is not a valid pattern for a number.`);
  const [, before, whole, point, fraction = '', exponent, after, negativeBefore, negativeAfter] = match;
  const symbols = (before + after).replace(/'[^']*'/g, '');
  const shift = symbols.includes('%') ? 2 : symbols.includes('‰') ? 3 : 0;
  const hasNegative = negativeBefore !== undefined && (negativeBefore !== before || negativeAfter !== after);
  const positive = [before, after].map(affixText);
  const negative = (hasNegative ? [negativeBefore, negativeAfter] : [`-${before}`, after]).map(affixText);
  const mostWhole = whole.replaceAll(',', '').length;
  // With a point and no 0 at all, the digit next to the point counts as one.
  const hasNoZero = point !== undefined && !(whole + fraction).includes('0');
  const leastWhole = hasNoZero ? Math.min(mostWhole, 1) : whole.replace(/[#,]/g, '').length;
  const leastPlaces = hasNoZero && mostWhole === 0 ? 1 : fraction.replaceAll('#', '').length;
  const groupSize = whole.includes(',') && !exponent ? whole.length - whole.lastIndexOf(',') - 1 : 0;
  const groupStarts = new RegExp(`\\B(?=(\\d{${groupSize}})+$)`, 'g');

  function plain({ digits, scale }: ScaledNumber): string {
    const text = decimalText(rescale(absLong(digits), scale, fraction.length, 'halfEven'), fraction.length);
    const [left, right = ''] = text.split('.');
    const places = right.replace(/0+$/, '').padEnd(leastPlaces, '0');
    const integer = left.replace(/^0/, '').padStart(places ? leastWhole : Math.max(leastWhole, 1), '0');
    const grouped = groupSize > 0 ? integer.replace(groupStarts, ',') : integer;
    return places || (point && !fraction) ? `${grouped}.${places}` : grouped;
  }

  function scientific(number: ScaledNumber): string {
    const isEngineering = mostWhole > 1 && mostWhole > leastWhole;
    const kept = number.scale - digitCount(number.digits) + mostWhole + fraction.length;
    const digits = rescale(number.digits, number.scale, kept, 'halfEven');
    const magnitude = digitCount(digits) - kept;
    const power =
      digits === 0 ? 0 : isEngineering ? Math.floor((magnitude - 1) / mostWhole) * mostWhole : magnitude - leastWhole;
    const written = String(Math.abs(power)).padStart(exponent.length, '0');
    return `${plain({ digits, scale: kept + power })}E${power < 0 ? '-' : ''}${written}`;
  }

  return (value) => {
    if (Number.isNaN(value)) return 'NaN';
    const isDouble = typeof value === 'number';
    const number = isDouble ? digitsOf(value * 10 ** shift, fraction.length) : { ...value, scale: value.scale - shift };
    const [prefix, suffix] = (isDouble ? value < 0 || Object.is(value, -0) : value.digits < 0) ? negative : positive;
    return prefix + (number === null ? '∞' : exponent ? scientific(number) : plain(number)) + suffix;
  };
}

/** The shortest digits, unless they must be rounded: what looks like a tie is then settled by the binary value. */
function digitsOf(x: number, places: number): ScaledNumber | null {
  const shortest = parseScaledNumber(String(x));
  return shortest?.scale === places + 1 ? parseScaledNumber(x.toExponential(60)) : shortest;
}
