// Values in a form that loses nothing and that JSON can carry, which exact_values.py also gives: integers of every kind
// (decimals unscaled, dates in days, times in microseconds) as text, bytes in hex, structs and map entries as arrays.
import { DataType } from 'apache-arrow';

const integerAt = (words, index, count) =>
  BigInt.asIntN(
    32 * count,
    Array.from(words.subarray(index * count, (index + 1) * count)).reduceRight(
      (sum, word) => (sum << 32n) + BigInt(word >>> 0),
      0n,
    ),
  );

export const exactFloat = (value) => (Number.isFinite(value) ? value : String(value));

function valueAt(data, row) {
  const { type, values, valueOffsets, children } = data;
  if (DataType.isNull(type) || !data.getValid(row)) return null;
  if (DataType.isBool(type)) return Boolean((values[row >> 3] >> (row & 7)) & 1);
  if (DataType.isFloat(type)) return exactFloat(values[row]);
  if (DataType.isDecimal(type)) return String(integerAt(values, row, 4));
  if (DataType.isStruct(type)) return children.map((child) => valueAt(child, row));
  if (!valueOffsets) return String(values[row]);
  const [start, end] = valueOffsets.subarray(row, row + 2);
  if (children.length > 0) return Array.from({ length: end - start }, (_, i) => valueAt(children[0], start + i));
  return Buffer.from(values.subarray(start, end)).toString(DataType.isUtf8(type) ? 'utf8' : 'hex');
}

/** The values of one column of a DataFrame. */
export async function exactColumn(frame, name) {
  const table = await frame.selectExpr(`\`${name.replaceAll('`', '``')}\``).toArrow();
  return table.batches.flatMap(({ data }) =>
    Array.from({ length: data.length }, (_, row) => valueAt(data.children[0], row)),
  );
}
