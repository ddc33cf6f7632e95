import type { FileOptions } from '../plan/source.js';
import type { Cursor } from './cursor.js';
import { stringText, unquote } from './literals.js';
import { qualifiedName } from './names.js';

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
