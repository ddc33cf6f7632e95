import { type Expression, literal } from '../../plan/expression.js';
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DOUBLE,
  FLOAT,
  INT,
  isAnsiInterval,
  STRING,
  typeName,
} from '../../types/data-type.js';
import { castFor } from '../match-parameters.js';
import { type CallSite, lowered, scalar } from '../signature.js';

const ofDouble = (doc: string, sql: string, result: string, aliases: string[] = []) =>
  scalar({ doc, example: [sql, result], aliases, parameters: { x: DOUBLE }, returns: DOUBLE, nullable: true });

const ofDoubles = (doc: string, sql: string, result: string, aliases: string[] = []) =>
  scalar({ doc, example: [sql, result], aliases, parameters: { x: DOUBLE, y: DOUBLE }, returns: DOUBLE });

const constant = (doc: string, sql: string, value: number) =>
  lowered({ doc, example: [sql, String(value)], parameters: {}, lower: () => literal(value, DOUBLE) });

function coerceBuckets([value, low, high, count]: readonly Expression[], site: CallSite): Expression[] {
  const range = [value, low, high];
  const interval = range.find(({ type }) => isAnsiInterval(type));
  if (interval && range.some(({ type }) => type.kind !== interval.type.kind)) {
    const types = range.map(({ type }) => typeName(type)).join(', ');
    throw site.mismatch('DATA_DIFF_TYPES', `the value and the bounds must be alike, not ${types}`);
  }
  return [value, low, high, count];
}

const bucketed = [DOUBLE, 'ansiInterval'] as const;

export const mathFunctions = {
  e: constant("Euler's number.", 'e()', Math.E),
  pi: constant("A circle's circumference over its diameter.", 'pi()', Math.PI),
  sqrt: ofDouble('The square root.', 'sqrt(6.25)', '2.5'),
  cbrt: ofDouble('The cube root.', 'cbrt(-8)', '-2.0'),
  exp: ofDouble('e to the power of x.', 'round(exp(2), 3)', '7.389'),
  expm1: ofDouble('exp(x) - 1, accurate near zero.', 'expm1(1e-20)', '1.0E-20'),
  pow: ofDoubles('x to the power of y.', 'pow(2, 10)', '1024.0', ['power']),
  hypot: ofDoubles('The distance of (x, y) from the origin.', 'hypot(5, 12)', '13.0'),
  ln: ofDouble('The natural logarithm; NULL unless x is positive.', 'ln(e())', '1.0'),
  log2: ofDouble('The logarithm to base 2; NULL unless x is positive.', 'log2(1024)', '10.0'),
  log10: ofDouble('The logarithm to base 10; NULL unless x is positive.', 'log10(1000)', '3.0'),
  log1p: ofDouble('ln(1 + x), accurate near zero.', 'log1p(1e-20)', '1.0E-20'),
  log: scalar({
    doc: 'The logarithm of x to a base, or the natural logarithm of a lone argument; NULL unless they are positive.',
    example: ['log(4, 16)', '2.0'],
    parameters: { base: DOUBLE, 'x?': DOUBLE },
    redirect: (args, site) => (args.length === 1 ? site.call('ln', ...args) : undefined),
    returns: DOUBLE,
    nullable: true,
  }),
  sin: ofDouble('The sine of an angle in radians.', 'sin(pi() / 2)', '1.0'),
  cos: ofDouble('The cosine of an angle in radians.', 'cos(pi())', '-1.0'),
  tan: ofDouble('The tangent of an angle in radians.', 'round(tan(1), 3)', '1.557'),
  cot: ofDouble('1 / tan(x).', 'round(cot(2), 3)', '-0.458'),
  sec: ofDouble('1 / cos(x).', 'sec(pi())', '-1.0'),
  csc: ofDouble('1 / sin(x).', 'csc(pi() / 2)', '1.0'),
  asin: ofDouble('The angle whose sine is x.', 'degrees(asin(1))', '90.0'),
  acos: ofDouble('The angle whose cosine is x.', 'degrees(acos(-1))', '180.0'),
  atan: ofDouble('The angle whose tangent is x.', 'degrees(atan(1))', '45.0'),
  atan2: scalar({
    doc: 'The angle from the x axis to the point (x, y).',
    example: ['degrees(atan2(1, -1))', '135.0'],
    parameters: { y: DOUBLE, x: DOUBLE },
    returns: DOUBLE,
  }),
  sinh: ofDouble('The hyperbolic sine.', 'round(sinh(1), 3)', '1.175'),
  cosh: ofDouble('The hyperbolic cosine.', 'round(cosh(1), 3)', '1.543'),
  tanh: ofDouble('The hyperbolic tangent.', 'round(tanh(1), 3)', '0.762'),
  asinh: ofDouble('The inverse hyperbolic sine.', 'round(asinh(1), 3)', '0.881'),
  acosh: ofDouble('The inverse hyperbolic cosine.', 'round(acosh(2), 3)', '1.317'),
  atanh: ofDouble('The inverse hyperbolic tangent.', 'round(atanh(0.5), 3)', '0.549'),
  degrees: ofDouble('An angle in radians, in degrees.', 'degrees(pi() / 4)', '45.0'),
  radians: ofDouble('An angle in degrees, in radians.', 'radians(90) / pi()', '0.5'),
  signum: scalar({
    aliases: ['sign'],
    doc: '-1, 0 or 1, as the number or interval is negative, zero or positive.',
    example: ['signum(-3)', '-1.0'],
    parameters: { x: [DOUBLE, 'ansiInterval'] },
    returns: DOUBLE,
    nullable: true,
  }),
  factorial: scalar({
    doc: 'The product of 1 to n; NULL unless n is from 0 to 20.',
    example: ['factorial(6)', '720'],
    parameters: { n: INT },
    returns: BIGINT,
    nullable: true,
  }),
  isnan: scalar({
    doc: 'Whether the value is NaN. It is false for NULL.',
    example: ['isnan(sqrt(-1))', 'true'],
    parameters: { x: [DOUBLE, FLOAT] },
    returns: BOOLEAN,
    nullable: false,
  }),
  nanvl: scalar({
    doc: 'The value, or the fallback when it is NaN.',
    example: ['nanvl(sqrt(-1), 0)', '0.0'],
    parameters: { value: 'any', fallback: 'any' },
    coerce(args, site) {
      const isFloat = args[0].type.kind === 'float' && ['float', 'void'].includes(args[1].type.kind);
      return args.map((argument, i) => castFor(argument, isFloat ? FLOAT : DOUBLE, `argument ${i + 1}`, site));
    },
    returns: ([value]) => value.type,
  }),
  width_bucket: scalar({
    doc: 'Which of `count` equal buckets from `low` to `high` the value is in: 0 before the first, count + 1 after the last.',
    example: ['width_bucket(35, 0, 100, 10)', '4'],
    parameters: { value: bucketed, low: bucketed, high: bucketed, count: BIGINT },
    coerce: coerceBuckets,
    returns: BIGINT,
    nullable: true,
  }),
  bin: scalar({
    doc: "A bigint's bits, in two's complement.",
    example: ['bin(10)', '1010'],
    parameters: { n: BIGINT },
    returns: STRING,
  }),
  hex: scalar({
    doc: 'A bigint, or the bytes of a string or binary, in hexadecimal.',
    example: ['hex(255)', 'FF'],
    parameters: { value: [BIGINT, BINARY, STRING] },
    coerce: ([value], site) => [value.type.kind === 'string' ? site.cast(value, BINARY) : value],
    returns: STRING,
  }),
  unhex: scalar({
    doc: 'The bytes that hexadecimal digits stand for; NULL if there is any other character.',
    example: ["unhex('6869')", 'hi'],
    parameters: { digits: STRING },
    returns: BINARY,
    nullable: true,
  }),
  uuid_bytes: scalar({ parameters: { text: STRING }, returns: BINARY }),
  uuid_text: scalar({ parameters: { bytes: BINARY }, returns: STRING }),
  conv: scalar({
    doc: 'Rewrites a 64-bit number from one base (2 to 36) in another. It is unsigned unless `to` is negative.',
    example: ["conv('ff', 16, 2)", '11111111'],
    parameters: { digits: STRING, from: INT, to: INT },
    returns: STRING,
    nullable: true,
  }),
};
