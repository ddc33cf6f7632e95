// Whatever its encoding, a column has the same rows for whoever reads, cuts, copies or picks from it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTableSchema } from '#planner/sql/parse';
import { columnOf, createBuilder } from '#worker/columns/builder';
import { byteSize } from '#worker/columns/column';
import { decodeBatch, encodeBatch } from '#worker/columns/encode-batch';
import { Picker } from '#worker/columns/picker';
import { readValue } from '#worker/columns/read-value';
import { sliceColumn } from '#worker/columns/slice';
import { fromJavaScript } from '#worker/values/from-javascript';
import { tables } from '../formats/random-tables.js';

const valuesOf = (column) => Array.from({ length: column.length }, (_, row) => readValue(column, row));
const among = (choices, length) => Int32Array.from(choices, (choice) => choice % length);

/** Each takes a column and its values, and gives the next pair. */
const STEPS = {
  selection(column, values, choices) {
    const rows = among(choices, values.length);
    return [new Picker().pick(column, rows), Array.from(rows, (row) => values[row])];
  },
  dictionary(column, values, choices) {
    const codes = among(choices, values.length);
    return [new Picker().dictionary(column, codes), Array.from(codes, (code) => values[code])];
  },
  constant: (column, values, choices) => [
    new Picker().constant(sliceColumn(column, 0, 1), choices.length),
    choices.map(() => values[0]),
  ],
  slice(column, values, [choice]) {
    const start = choice % values.length;
    return [sliceColumn(column, start, values.length), values.slice(start)];
  },
  spread: (column, values) => [{ ...column }, values],
  copy(column, values, choices) {
    const rows = among(choices, values.length + 1).map((row) => row - 1);
    const builder = createBuilder(column.type);
    builder.appendRange(column, 0, values.length);
    builder.appendRows(column, rows, rows.length);
    return [builder.view(), [...values, ...Array.from(rows, (row) => values[row] ?? null)]];
  },
};

const steps = fc.array(
  fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.array(fc.nat(), { minLength: 1, maxLength: 100, size: 'max' })),
  { minLength: 1, maxLength: 5 },
);

test('any chain of encodings keeps the rows', () => {
  const property = fc.property(tables, steps, ({ schema, rows }, chain) => {
    fc.pre(rows.length > 0);
    const [{ name, type }] = parseTableSchema(schema);
    const convert = fromJavaScript(type, true, 'UTC');
    let column = columnOf(
      type,
      rows.map((row) => convert(row[name])),
    );
    let values = valuesOf(column);
    for (const [step, choices] of chain) [column, values] = STEPS[step](column, values, choices);
    expect(valuesOf(column)).toEqual(values);
    const [flat] = decodeBatch(encodeBatch({ length: column.length, columns: [column] }), [{ type }]).columns;
    expect(valuesOf(flat)).toEqual(values);
  });
  fc.assert(property, { seed: Number(process.env.PARTWISE_SEED ?? 1), numRuns: 500 });
});

test('choosing rows reads none of them, and measuring them copies none', () => {
  const [{ type }] = parseTableSchema('text string');
  const source = columnOf(type, ['a', 'bcd', 'ef']);
  const guarded = Object.defineProperty({ ...source }, 'bytes', { get: () => expect.unreachable('It was read.') });
  const picked = new Picker().pick(new Picker().pick(guarded, Int32Array.of(2, 1)), Int32Array.of(1, 1, 0));
  expect(picked.encoding.entries).toBe(guarded);
  expect([...picked.encoding.codes]).toEqual([1, 1, 2]);
  expect(byteSize(picked)).toBe(3 * 4 + 8);
});
