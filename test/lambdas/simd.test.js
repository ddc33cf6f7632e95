// Each expression must run in SIMD where the table says so, and give what the generated loop gives.
import { describe, expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';

const list = (element, longest = 9) =>
  `if(id % 23 = 5, NULL, transform(transform(array_repeat(0, int(id * 7 % ${longest})), (zero, i) -> i + 1), j -> if((id + j) % 17 = 0, NULL, ${element})))`;
const small = 'pmod(id * 31 + j * j * 17, 199) - 99';
const COLUMNS = {
  k: 'if(id % 11 = 0, NULL, int(id % 13))',
  day: "date_add(DATE'1970-01-01', int((id - 250) * (id - 250) * (id - 250) % 2900000 * if(id % 2 = 0, 1, 0.001)))",
  tag: "if(id % 7 = 0, NULL, concat('Sale-', id % 5, '-é-', id % 3))",
  code: "if(id % 9 = 0, NULL, concat('A', id, '--b--', repeat('Zz', int(id % 20))))",
  stock:
    "if(id % 19 = 0, NULL, map_filter(map('a', int(id), 'b', NULL, 'c', int(-id)), (key, n) -> ascii(key) % 3 <> id % 4))",
  names: "map(int(id % 3), string(id), 7, if(id % 2 = 0, 'seven', NULL))",
  rate: 'CAST(id % 300 / 100 AS decimal(5, 2))',
  counts: 'transform(array_repeat(0, int(id % 65)), (zero, i) -> int((id * 7 + i * i) % (id % 40 + 1)))',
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
  'transform(money, x -> CAST(x * rate AS decimal(12, 1)))',
  'year(day) * 10000 + month(day) * 100 + day(day)',
  'quarter(day) * 10 + dayofweek(date_sub(day, k)) + datediff(day, date_add(day, k))',
  "CASE WHEN k > 8 THEN 'high' WHEN k > 4 THEN NULL WHEN k > 2 THEN 'low' END",
  // Folds
  ...['ints', 'series', 'longs', 'doubles', 'floats', 'money', 'days'].flatMap((list) => [
    `array_max(${list})`,
    `array_min(${list})`,
  ]),
  'aggregate(ints, k, (sum, x) -> sum + x)',
  'aggregate(series, 0L, (sum, x) -> coalesce(x, 0) + sum)',
  'aggregate(doubles, 0.1D, (sum, x) -> sum + x / 7)',
  'aggregate(series, 0D, (sum, x) -> if(x > 0, sum + x / 7, sum))',
  'aggregate(ints, 0, (n, x) -> if(x > k, n, n + 1))',
  'reduce(ints, 1D, (product, x) -> product * x, product -> product / 3 + k)',
  'aggregate(money, CAST(0 AS decimal(14, 2)), (sum, x) -> CAST(sum + x * k AS decimal(14, 2)))',
  "aggregate(ints, named_struct('sum', 0D, 'n', 0), (s, x) -> named_struct('sum', s.sum + x, 'n', s.n + 1), s -> try_divide(s.sum, s.n))",
  'aggregate(filter(ints, x -> x > 0), 5, (best, x) -> greatest(best, x * 2))',
  'transform(grid, row -> array_max(row) - array_min(row))',
  // What a lambda takes from outside
  'forall(ints, x -> x <= array_max(ints))',
  'exists(doubles, x -> x > aggregate(ints, 0, (sum, y) -> sum + y) / size(doubles))',
  // Lists that are built
  'zip_with(ints, series, (a, b) -> coalesce(a, 0) + b)',
  'aggregate(zip_with(floats, array(0.5D, 2D, -1D), (a, b) -> a * b), 0D, (sum, x) -> sum + coalesce(x, 0))',
  'zip_with(slice(ints, 1, 3), slice(ints, -2, k), (a, b) -> b - a)',
  'transform(filter(ints, x -> x > 0), (x, i) -> x * i)',
  "transform(filter(words, w -> w <> ''), w -> named_struct('text', upper(w), 'size', length(w), 'tag', tag))",
  "exists(transform(words, w -> upper(w)), w -> w = 'SALE')",
  ...['counts', 'transform(counts, n -> n * 4294967296)'].flatMap((list) => [
    `array_distinct(${list})`,
    `sort_array(${list}, false)`,
  ]),
  'array_sort(array_distinct(counts))',
  'sort_array(transform(counts, n -> (n - 3) * (n % 2) / -2))',
  'array_distinct(transform(counts, n -> (n - 3) * (n % 2) / -2))',
  "array_sort(array_distinct(transform(counts, n -> CASE WHEN n > 9 THEN 'é' WHEN n > 5 THEN '' WHEN n > 2 THEN 'z' ELSE 'é' END)))",
  'size(ints) > 2 AND ints[2] > k',
  'try_element_at(grid, if(k = 6, NULL, k - 6))',
  "get(split(code, '--'), k % 4)",
  // Maps
  "stock['c']",
  "stock['a'] + coalesce(stock['b'], 1)",
  'names[k]',
  "map_filter(stock, (key, n) -> n > 0 OR key = 'b')",
  'transform_values(stock, (key, n) -> n * 2 + length(key))',
  "map_contains_key(stock, 'a') AND size(stock) > 2",
  'array_max(map_values(stock))',
  // Strings
  'upper(tag)',
  "transform(words, w -> lower(upper(w)) LIKE '%on sale%')",
  ...['2, 3', '0, 2', '-4, 2', '-50, 40', '9', '3, -1'].map((range) => `substring(code, ${range})`),
  ...[1, 2, 3, 4, -1, -3, -4].map((position) => `split_part(code, '--', ${position})`),
  "split(tag, '-')",
  "transform(words, w -> array_contains(split(w, ' '), 'sale'))",
];

/** With the parts that JavaScript computes, for the lanes that need them. */
const BY_PARTS = [
  ['exists(doubles, x -> x > 0 AND sin(x) * 2 > 1)', 'simd + loop[sin]'],
  ['k > 0 AND 10 / k > ln(k)', 'simd + loop[ln]'],
  ['transform(ints, x -> if(x BETWEEN 1 AND 9, size(sequence(1, 9 div x)), 0))', 'simd + loop[array_size]'],
  ['transform(words, w -> concat(w, tag))', 'simd + loop[concat]'],
  ['aggregate(doubles, 0D, (sum, x) -> sum + exp(x), sum -> ln(sum) + 1)', 'simd + loop[exp] + loop[ln]'],
  ["transform(words, w -> w LIKE '%a_e%now')", 'simd + loop[like]'],
  ["code RLIKE 'A[0-9]+7--b'", 'simd + loop[rlike]'],
  ['string(array_max(ints))', 'simd + loop[cast]'],
  ["k > 3 AND initcap(CASE WHEN k > 8 THEN 'high' ELSE 'low' END) = 'Low'", 'simd + loop[initcap]'],
];

const FALLING_BACK = [
  'exists(huge, x -> x > 0)',
  'transform(money, x -> x * 1000000 * 1000000 * 1000)',
  'length(tag)',
  'array_sort(ints)',
  'array_distinct(array_compact(series))',
  'sort_array(array_compact(doubles))',
  'aggregate(longs, 0L, (sum, x) -> try_add(sum, x))',
  'transform(ints, x -> pmod(x, -7))',
  'transform(longs, x -> try_multiply(x, 2))',
];

describe('SIMD', async () => {
  const session = testSession();
  const select = Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS ${name}`);
  session.fromArrow(await session.sql(`SELECT id, ${select} FROM range(500)`).toArrow()).createOrReplaceTempView('t');

  async function pathOf(expression, rows = 't') {
    const query = (simd) => {
      session.sql(`SET partwise.simd = ${simd}`);
      return session.sql(`SELECT ${expression} FROM ${rows}`);
    };
    const exact = await query('never').collect({ int64: 'bigint' });
    expect(await query('always').collect({ int64: 'bigint' })).toEqual(exact);
    return /path=([^)]*)/.exec(await query('always').explain({ analyze: true }))[1];
  }

  test.each(IN_SIMD)('runs %s', async (expression) => expect(await pathOf(expression)).toBe('simd'));
  test('gives the same on rows that a filter has chosen', async () => {
    const all = [...IN_SIMD, ...BY_PARTS.map(([expression]) => expression)];
    expect(await pathOf(all.join(', '), 't WHERE id % 3 > 0')).not.toContain('after');
  });
  test.each(BY_PARTS)('splits %s', async (expression, path) => expect(await pathOf(expression)).toBe(path));
  test.each(FALLING_BACK)('gives way in %s', async (expression) =>
    expect(await pathOf(expression)).toBe('loop after simd'),
  );
});
