// Each expression must run in SIMD where the table says so, and give what the generated loop gives.
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const list = (element, longest = 9) =>
  `if(id % 23 = 5, NULL, transform(transform(array_repeat(0, int(id * 7 % ${longest})), (zero, i) -> i + 1), j -> if((id + j) % 17 = 0, NULL, ${element})))`;
const small = 'pmod(id * 31 + j * j * 17, 199) - 99';
const COLUMNS = {
  k: 'if(id % 11 = 0, NULL, int(id % 13))',
  rate: 'CAST(id % 300 / 100 AS decimal(5, 2))',
  bytes: list(`tinyint(${small})`),
  shorts: list(`smallint(100 * (${small}))`),
  ints: list(`int(${small})`),
  series: list(`int(${small})`, 700),
  longs: list(`(${small}) * 90071992547409931`),
  floats: list(`float(if(j = 3, 'NaN', string((${small}) / 4)))`),
  doubles: list(`if(j = 3, double('NaN'), (${small}) / -3)`),
  money: list(`CAST((${small}) * 1.01 AS decimal(12, 2))`),
  huge: list(`CAST((${small}) * 1e25 AS decimal(38, 2))`),
  flags: list(`${small} > 0`),
  days: list(`date_add(DATE'2024-03-01', int(${small}))`),
  words: list(`elt(int(pmod(${small}, 5)) + 1, '', 'sale', 'on sale now', 'les', 'a phrase of over sixteen bytes')`),
  accents: list(`repeat('é', j)`),
  grid: list(`array(int(${small}), j)`),
};

const IN_SIMD = [
  'exists(bytes, x -> x > 90)',
  'forall(shorts, x -> x BETWEEN -9000 AND 9000)',
  'exists(ints, x -> x IN (1, 2, NULL, k))',
  'exists(ints, x -> x <=> k OR NOT x < 95)',
  'exists(ints, x -> x > 90.5)',
  'transform(ints, (x, i) -> abs(x) * k - i)',
  'transform(ints, x -> x % 7 + pmod(x, 5) + (x & 12))',
  'transform(ints, x -> x div 4)',
  'transform(ints, x -> if(k = 0, NULL, x / k))',
  'transform(ints, x -> CASE WHEN x > 50 THEN -x WHEN x > 0 THEN k END)',
  'transform(ints, x -> greatest(x, k, -5) + coalesce(x, 3))',
  'filter(ints, x -> x > k)',
  'size(filter(ints, x -> x > 0))',
  'array_contains(ints, 4)',
  'forall(series, x -> x < 99)',
  'exists(series, x -> x * 2 = k)',
  'exists(transform(series, (x, i) -> x + i), y -> y = 500)',
  'exists(longs, x -> x > 8917127262193583168)',
  'transform(longs, x -> x % 1000 + pmod(x, 7) - id)',
  'transform(longs, x -> double(x))',
  'forall(floats, x -> x <= float(20))',
  'transform(floats, x -> x * x)',
  'exists(doubles, x -> x > 30 AND NOT isnan(x))',
  'transform(doubles, x -> if(isnan(x), 0, int(x)))',
  'transform(doubles, x -> sqrt(x) / 2)',
  'exists(money, x -> x >= 80.8)',
  'transform(money, x -> x * rate - 0.125 + k)',
  'transform(money, x -> double(x * 0))',
  'transform(money, x -> x * 1.5e0)',
  'forall(flags, x -> x)',
  "exists(days, x -> x > DATE'2024-06-01')",
  "exists(words, x -> x IN ('sale', ''))",
  "transform(words, x -> x = 'a phrase of over sixteen bytes')",
  "transform(words, x -> x LIKE 'on%' OR x LIKE '%les')",
  "transform(words, x -> x LIKE '%ale%')",
  "transform(words, x -> contains(x, 'ales') OR contains(x, 'w'))",
  'transform(words, x -> length(x))',
  'transform(accents, x -> octet_length(x))',
  'forall(grid, row -> exists(row, x -> x > k))',
];

const FALLING_BACK = [
  'exists(huge, x -> x > 0)',
  'transform(money, x -> x * 1000000 * 1000000 * 1000)',
  'transform(accents, x -> length(x))',
  'transform(ints, x -> pmod(x, -7))',
  'transform(longs, x -> try_multiply(x, 2))',
];

describe('SIMD', async () => {
  const session = testSession();
  const select = Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS ${name}`);
  session.fromArrow(await session.sql(`SELECT id, ${select} FROM range(500)`).toArrow()).createOrReplaceTempView('t');

  async function pathOf(expression) {
    const query = (simd) => {
      session.sql(`SET partwise.simd = ${simd}`);
      return session.sql(`SELECT ${expression} FROM t`);
    };
    const exact = await query('never').collect({ int64: 'bigint' });
    expect(await query('always').collect({ int64: 'bigint' })).toEqual(exact);
    return /path=([^)]*)/.exec(await query('always').explain({ analyze: true }))[1];
  }

  test.each(IN_SIMD)('runs %s', async (expression) => expect(await pathOf(expression)).toBe('simd'));
  test.each(FALLING_BACK)('gives way in %s', async (expression) =>
    expect(await pathOf(expression)).toBe('loop after simd'),
  );
});
