// Spark's semantics for lambdas in plain JavaScript. Integers are BigInts, and an error is a thrown error class.

export const TYPES = {
  int: { bits: 32, constants: [0n, 1n, 2n, -3n, 7n, 50n, 2n ** 31n - 1n], sql: (value) => `(${value})` },
  bigint: {
    bits: 64,
    constants: [0n, 1n, -1n, 3n, 50n, 2n ** 32n, 2n ** 53n + 1n, 2n ** 63n - 1n],
    sql: (value) => `(${value}L)`,
  },
  double: { constants: [0, 1, -2.5, 50, 1e300, Number.NaN], sql: (value) => `double('${value}')` },
};

export function arithmetic(operator, { bits }, ansi, left, right) {
  const divides = operator === '%' || operator === '/';
  // Spark evaluates a divisor first, and the second operand only if the first is not NULL.
  const first = (divides ? right : left)();
  const second = first === null ? null : (divides ? left : right)();
  if (second === null) return null;
  const [a, b] = divides ? [second, first] : [first, second];
  if (divides && Number(b) === 0) {
    if (ansi) throw operator === '/' ? 'DIVIDE_BY_ZERO' : 'REMAINDER_BY_ZERO';
    return null;
  }
  const exact = { '+': () => a + b, '-': () => a - b, '*': () => a * b, '/': () => a / b, '%': () => a % b }[
    operator
  ]();
  if (!bits) return exact;
  if (ansi && BigInt.asIntN(bits, exact) !== exact) throw 'ARITHMETIC_OVERFLOW';
  return BigInt.asIntN(bits, exact);
}

export function compare(operator, left, right) {
  const a = left();
  const b = a === null ? null : right();
  if (b === null) return null;
  const order = Number.isNaN(a) || Number.isNaN(b) ? Number.isNaN(a) - Number.isNaN(b) : (a > b) - (a < b);
  return { '=': order === 0, '<>': order !== 0, '<': order < 0, '<=': order <= 0, '>': order > 0, '>=': order >= 0 }[
    operator
  ];
}

/** `forall` and AND when `decisive` is false, `exists` and OR when it is true. */
export function quantify(decisive, elements, test, threeValued = true) {
  if (elements === null) return null;
  let sawNull = false;
  for (const element of elements) {
    const verdict = test(element);
    if (verdict === decisive) return decisive;
    sawNull ||= verdict === null;
  }
  return sawNull && threeValued ? null : !decisive;
}

/** `bool_and` when `decisive` is false, `bool_or` when it is true. */
export function combine(decisive, values) {
  const known = values.filter((value) => value !== null);
  return known.length === 0 ? null : known.includes(decisive) === decisive;
}
