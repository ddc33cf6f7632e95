// Reads the right answers of Arrow's integration files, in the form that exact-values.js describes.
import { exactFloat } from './exact-values.js';

const PER_SECOND = { SECOND: 1n, MILLISECOND: 10n ** 3n, MICROSECOND: 10n ** 6n, NANOSECOND: 10n ** 9n };

const floorDivide = (a, b) => (a - (((a % b) + b) % b)) / b;

export const hasSparkType = ({ type, children }) =>
  !['union', 'time'].includes(type.name) && !(type.precision > 38) && children.every(hasSparkType);

export function integrationColumn({ schema, batches, dictionaries }, index) {
  function valueAt(field, column, row) {
    const { type, children, dictionary } = field;
    if (type.name === 'null' || column.VALIDITY?.[row] === 0) return null;
    const datum = column.DATA?.[row];
    if (dictionary) {
      const [values] = dictionaries.find(({ id }) => id === dictionary.id).data.columns;
      return valueAt({ type, children }, values, Number(datum));
    }
    const items = (start, count) =>
      Array.from({ length: Number(count) }, (_, i) => valueAt(children[0], column.children[0], Number(start) + i));
    switch (type.name) {
      case 'struct':
        return children.map((child, i) => valueAt(child, column.children[i], row));
      case 'list':
      case 'largelist':
      case 'map':
        return items(column.OFFSET[row], column.OFFSET[row + 1] - column.OFFSET[row]);
      case 'listview':
      case 'largelistview':
        return items(column.OFFSET[row], column.SIZE[row]);
      case 'fixedsizelist':
        return items(row * type.listSize, type.listSize);
      case 'utf8view':
      case 'binaryview':
        return viewAt(column, row, type.name === 'utf8view');
      case 'bool':
        return Boolean(datum);
      case 'floatingpoint':
        return exactFloat(type.precision === 'DOUBLE' ? datum : Math.fround(datum));
      case 'date':
        return String(floorDivide(BigInt(datum), type.unit === 'DAY' ? 1n : 86_400_000n));
      case 'timestamp':
      case 'duration':
        return String(floorDivide(BigInt(datum) * 10n ** 6n, PER_SECOND[type.unit]));
      default:
        return type.name.endsWith('binary') ? datum.toLowerCase() : String(datum);
    }
  }
  return batches.flatMap(({ count, columns }) =>
    Array.from({ length: count }, (_, row) => valueAt(schema.fields[index], columns[index], row)),
  );
}

function viewAt({ VIEWS, VARIADIC_DATA_BUFFERS }, row, isText) {
  const { INLINED, SIZE, BUFFER_INDEX, OFFSET } = VIEWS[row];
  if (INLINED !== undefined) return isText ? INLINED : INLINED.toLowerCase();
  const buffer = Buffer.from(VARIADIC_DATA_BUFFERS[BUFFER_INDEX], 'hex');
  return buffer.toString(isText ? 'utf8' : 'hex', OFFSET, OFFSET + SIZE);
}
