// Constants of each type, as SQL.

const each = (texts, make) => texts.split('|').map(make);
const same = (text) => text;
const double = (text) => `double('${text}')`;

/** Ordinary values, then those at the edges. */
const SCALARS = {
  boolean: [['true', 'false'], []],
  int: [each('0|1|2|3|5|10|-1|-2|-7', same), each('2147483647|-2147483648|46341|65536|-129', same)],
  bigint: [
    each('0L|1L|2L|7L|-3L|100L', same),
    each('9223372036854775807L|-9223372036854775808L|9007199254740993L|4294967296L|-2147483649L', same),
  ],
  double: [
    each('0D|1D|0.5D|-1.5D|2.5D|0.1D|100.25D', same),
    each('NaN|Infinity|-Infinity|-0.0|1.7976931348623157E308|4.9E-324|1.0E7|1.0E-4|9.223372036854776E18', double),
  ],
  'decimal(10,2)': [
    each('0|1|2.50|-0.05|12.34|-7.55', (text) => `CAST(${text} AS decimal(10,2))`),
    ['99999999.99', '-99999999.99'],
  ],
  string: [
    each('|a|b|ab|abc|A b|a,b,,c|1|-2|0.5| x ', (text) => `'${text}'`),
    each(
      'é|ß|İı|日本語|😀x|ｚ|e\u0301|NaN|true| 12 |1e3|2024-02-29|%_|it\\\'s|"q"|a\\nb|\\\\|2147483648',
      (text) => `'${text}'`,
    ),
  ],
  date: [
    each('2024-01-31|2024-02-29|2023-12-31|2021-01-03', (text) => `DATE '${text}'`),
    each('1970-01-01|1969-12-31|1900-03-01|2400-02-29', (text) => `DATE '${text}'`),
  ],
  timestamp: [
    each('2024-01-31 12:30:45|2024-03-10 02:30:00|2023-12-31 23:59:59.999999', (text) => `TIMESTAMP '${text}'`),
    each('1970-01-01 00:00:00|1969-12-31 23:59:59.5', (text) => `TIMESTAMP '${text}'`),
  ],
};

export const SCALAR_TYPES = Object.keys(SCALARS);
export const PAIR = 'struct<n:int,s:string>';
export const MAP = 'map<string,int>';
export const ELEMENT_TYPES = ['int', 'bigint', 'double', 'string', 'boolean', 'array<int>', PAIR];

export const elementOf = (type) => /^array<(.*)>$/.exec(type)?.[1];

export function constant(random, type, edgeShare = 0.2) {
  const inner = (child) => constant(random, child, edgeShare);
  if (random.chance(0.12)) return `CAST(NULL AS ${type})`;
  if (type === PAIR) return `named_struct('n', ${inner('int')}, 's', ${inner('string')})`;
  if (type in SCALARS) {
    const [ordinary, edges] = SCALARS[type];
    return random.pick(edges.length > 0 && random.chance(edgeShare) ? edges : ordinary);
  }
  const items = random.times(0, 4, (i) => (type === MAP ? `'${'abcé'[i]}', ${inner('int')}` : inner(elementOf(type))));
  const maker = type === MAP ? 'map' : 'array';
  return items.length > 0 ? `${maker}(${items.join(', ')})` : `CAST(${maker}() AS ${type})`;
}
