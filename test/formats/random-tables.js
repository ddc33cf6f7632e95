// Arbitrary tables, with values in the form that `collect({ int64: 'bigint' })` gives and `fromRows` takes.
import fc from 'fast-check';

const signed = (bits) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
const strings = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('', 'NULL', ' ', '"', ',', 'a\r\nb', '\\'));

function decimals(precision, scale) {
  const limit = 10n ** BigInt(precision) - 1n;
  return fc.bigInt({ min: -limit, max: limit }).map((unscaled) => {
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
    return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  });
}

const SCALARS = Object.entries({
  boolean: fc.boolean(),
  tinyint: signed(8),
  smallint: signed(16),
  int: signed(32),
  bigint: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  float: fc.float(),
  double: fc.double(),
  'decimal(4,1)': decimals(4, 1),
  'decimal(18,6)': decimals(18, 6),
  'decimal(38,10)': decimals(38, 10),
  string: strings,
  binary: fc.uint8Array(),
  date: dates.map((date) => date.toISOString().slice(0, 10)),
  timestamp: dates,
}).map(([ddl, values]) => ({ ddl, values }));

const orNull = ({ values }) => fc.option(values, { freq: 4 });

const fields = (types) => ({
  ddl: types.map(({ ddl }, index) => `f${index} ${ddl}`).join(', '),
  values: fc.record(Object.fromEntries(types.map((type, index) => [`f${index}`, orNull(type)])), {
    noNullPrototype: true,
  }),
});

function types(depth) {
  const scalars = fc.constantFrom(...SCALARS);
  if (depth === 0) return scalars;
  const inner = types(depth - 1);
  return fc.oneof(
    scalars,
    inner.map((type) => ({ ddl: `array<${type.ddl}>`, values: fc.array(orNull(type), { maxLength: 5 }) })),
    inner.map((type) => ({
      ddl: `map<string,${type.ddl}>`,
      values: fc
        .uniqueArray(fc.tuple(strings, orNull(type)), { selector: ([key]) => key, maxLength: 3 })
        .map((entries) => new Map(entries)),
    })),
    fc.array(inner, { minLength: 1, maxLength: 3 }).map((members) => {
      const { ddl, values } = fields(members);
      return { ddl: `struct<${ddl}>`, values };
    }),
  );
}

export const tables = fc.array(types(3), { minLength: 1, maxLength: 4 }).chain((columns) => {
  const { ddl, values } = fields(columns);
  return fc.record({ schema: fc.constant(ddl), rows: fc.array(values, { maxLength: 40, size: 'max' }) });
});
