import type { FileOptions } from '../plan/source.js';
import type { Cursor } from './cursor.js';
import { stringText, unquote } from './literals.js';
import { qualifiedName } from './names.js';

/** `WITH (sep = ';')` or `OPTIONS (sep ';')`, if one comes next. */
export function optionsClause(cursor: Cursor): FileOptions | undefined {
  if (cursor.key(1) !== '(' || !cursor.acceptAny('WITH', 'OPTIONS')) return undefined;
  return propertyList(cursor, (key) => key.toLowerCase());
}

/** `('a.b' = 1, c 'text')` */
export function propertyList(cursor: Cursor, normalise = (key: string) => key): Readonly<Record<string, string>> {
  const values = new Map<string, string>();
  cursor.list(() => {
    const first = cursor.peek();
    const key = normalise(propertyKey(cursor));
    if (values.has(key)) throw cursor.error('DUPLICATE_KEY', `The key ${key} is given twice.`, first);
    cursor.accept('=');
    values.set(key, optionValue(cursor));
  });
  return Object.fromEntries(values);
}

export const propertyKey = (cursor: Cursor) =>
  cursor.peek().kind === 'string' ? unquote(cursor.next()) : qualifiedName(cursor).join('.');

export function atTimeTravel(cursor: Cursor): boolean {
  const start = Number(cursor.at('FOR'));
  return cursor.key(start + 1) === 'AS' && cursor.key(start + 2) === 'OF';
}

/** What follows a table's name. `VERSION AS OF 3` is another way to give the option `versionAsOf`. */
export function readingOptions(cursor: Cursor): FileOptions | undefined {
  const travel = timeTravel(cursor);
  const options = optionsClause(cursor);
  const asOf = travel ?? timeTravel(cursor);
  return (options ?? asOf) && { ...options, ...asOf };
}

export function timeTravel(cursor: Cursor): FileOptions | undefined {
  if (!atTimeTravel(cursor)) return undefined;
  cursor.accept('FOR');
  const isVersion = cursor.expectAny('VERSION', 'SYSTEM_VERSION', 'TIMESTAMP', 'SYSTEM_TIME').endsWith('VERSION');
  cursor.expect('AS', 'OF');
  if (!isVersion) cursor.acceptAny('TIMESTAMP', 'DATE');
  const { kind } = cursor.peek();
  if (kind !== 'string' && kind !== 'number') throw cursor.unsupported('anything but a literal after AS OF');
  return { [isVersion ? 'versionasof' : 'timestampasof']: optionValue(cursor) };
}

function optionValue(cursor: Cursor): string {
  const { kind, key } = cursor.peek();
  if (kind === 'string') return stringText(cursor);
  if (kind === 'number' || key === 'TRUE' || key === 'FALSE') return cursor.next().text.toLowerCase();
  throw cursor.expected('a quoted string, a number, TRUE or FALSE');
}
