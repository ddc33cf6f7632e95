import { type Origin, unsupported } from '../errors.js';
import type { FileOptions, FormatName } from '../plan/source.js';
import type { Cursor } from './cursor.js';
import { stringText, unquote } from './literals.js';
import { qualifiedName } from './names.js';

const FORMATS: readonly FormatName[] = ['csv', 'arrow', 'json', 'parquet'];
const OTHER_SPARK_FORMATS = ['orc', 'avro', 'text', 'xml', 'jdbc', 'binaryfile', 'delta'];

/** The format of this name, if it names one. */
export function fileFormat(name: string, origin: Origin): FormatName | undefined {
  const lower = name.toLowerCase();
  if (OTHER_SPARK_FORMATS.includes(lower)) throw unsupported(`the ${lower} format`, origin);
  return FORMATS.find((format) => format === lower);
}

/** `WITH (sep = ';')` or `OPTIONS (sep ';')`, if one comes next. */
export function optionsClause(cursor: Cursor): FileOptions | undefined {
  if (cursor.key(1) !== '(' || !cursor.acceptAny('WITH', 'OPTIONS')) return undefined;
  const options = new Map<string, string>();
  cursor.list(() => {
    const first = cursor.peek();
    const key = (first.kind === 'string' ? unquote(cursor.next()) : qualifiedName(cursor).join('.')).toLowerCase();
    if (options.has(key)) throw cursor.error('DUPLICATE_KEY', `The option ${key} is given twice.`, first);
    cursor.accept('=');
    options.set(key, optionValue(cursor));
  });
  return Object.fromEntries(options);
}

function optionValue(cursor: Cursor): string {
  const { kind, key } = cursor.peek();
  if (kind === 'string') return stringText(cursor);
  if (kind === 'number' || key === 'TRUE' || key === 'FALSE') return cursor.next().text.toLowerCase();
  throw cursor.expected('a quoted string, a number, TRUE or FALSE');
}
