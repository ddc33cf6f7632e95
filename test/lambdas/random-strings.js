// Random tests of a string, for random-expressions.js.

const characters = (text) => [...text];

/** Each is the SQL around a string, and what that does to it. */
const FUNCTIONS = [
  ['#', (text) => text],
  ['#', (text) => text],
  ['upper(#)', (text) => text.toUpperCase()],
  ['lower(upper(#))', (text) => text.toUpperCase().toLowerCase()],
  ['substring(#, 4, 4)', (text) => characters(text).slice(3, 7).join('')],
  ['substring(#, -4)', (text) => characters(text).slice(-4).join('')],
  ["split_part(#, ' ', 2)", (text) => text.split(' ')[1] ?? ''],
  ["split_part(#, 'e ', -1)", (text) => text.split('e ').at(-1)],
  ['reverse(#)', (text) => characters(text).reverse().join('')],
];

const testsOf = (pattern) => [
  [`# = '${pattern}'`, (text) => text === pattern],
  [`# LIKE '${pattern}%'`, (text) => text.startsWith(pattern)],
  [`# LIKE '%${pattern}'`, (text) => text.endsWith(pattern)],
  [`# LIKE '%${pattern}%'`, (text) => text.includes(pattern)],
  [`# LIKE '%_${pattern}%e%'`, (text) => new RegExp(`.${pattern}.*e`).test(text)],
  [`# RLIKE '${pattern}s?$'`, (text) => new RegExp(`${pattern}s?$`).test(text)],
  [`array_contains(split(#, ' '), '${pattern}')`, (text) => text.split(' ').includes(pattern)],
];

export function randomTextTest(pick, tested) {
  const [call, apply] = pick(FUNCTIONS);
  const [condition, test] = pick(testsOf(pick(['', 'sale', 'SALE', 'é', 'long', 'a rather long piece of text'])));
  return {
    sql: `(${condition.replace('#', () => call.replace('#', tested.sql))})`,
    of: (row) => (tested.of(row) === null ? null : test(apply(tested.of(row)))),
  };
}
