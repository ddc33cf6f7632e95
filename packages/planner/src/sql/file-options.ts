import type { FileOptions } from '../plan/source.js';
import type { UnresolvedExpression } from '../plan/unresolved-expression.js';
import { type DataType, STRING, TIMESTAMP } from '../types/data-type.js';
import type { Cursor } from './cursor.js';
import { valueExpression } from './expressions.js';
import { stringText, unquote } from './literals.js';
import { qualifiedName } from './names.js';
import { call } from './trees.js';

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
  const first = cursor.peek();
  const value = valueExpression(cursor);
  const option = isVersion ? 'versionasof' : 'timestampasof';
  if (value.kind === 'literal' && first.kind === 'number') return { [option]: first.text };
  if (value.kind === 'literal' && typeof value.value === 'string') return { [option]: value.value };
  if (value.kind === 'typedLiteral') return { [option]: value.text };
  if (!cursor.textOf) throw cursor.unsupported('anything but a literal after AS OF in this place');
  const origin = cursor.from(first);
  const as = (type: DataType): UnresolvedExpression => ({ kind: 'cast', child: value, type, try: false, origin });
  // With its offset, an hour that the clocks repeat is told apart.
  const pattern = { kind: 'literal', type: STRING, value: 'yyyy-MM-dd HH:mm:ss.SSSXXXXX' } as const;
  const text = isVersion ? as(STRING) : call('date_format', [as(TIMESTAMP), pattern], origin);
  return { [option]: cursor.textOf(text, 'AS OF') };
}

function optionValue(cursor: Cursor): string {
  const { kind, key } = cursor.peek();
  if (kind === 'string') return stringText(cursor);
  if (kind === 'number' || key === 'TRUE' || key === 'FALSE') return cursor.next().text.toLowerCase();
  throw cursor.expected('a quoted string, a number, TRUE or FALSE');
}
