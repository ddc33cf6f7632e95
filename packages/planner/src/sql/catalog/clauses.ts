// What several statements about tables have in common.
import type { CatalogCommand, TableTarget } from '../../plan/catalog-command.js';
import type { FileOptions } from '../../plan/source.js';
import type { ColumnDefinition, PartitionSpec, TableProperties } from '../../plan/table-change.js';
import { sameType, typeName, withoutSizes } from '../../types/data-type.js';
import type { Cursor } from '../cursor.js';
import { sizedType } from '../data-types.js';
import { expression } from '../expressions.js';
import { propertyList } from '../file-options.js';
import { stringText } from '../literals.js';
import { name, qualifiedName } from '../names.js';

/** Statements by their first words. The first that fits is taken, and its rule reads the rest. */
export type Rules = readonly (readonly [words: string, rest: (cursor: Cursor) => CatalogCommand])[];

export const DATABASE_WORDS = ['DATABASE', 'SCHEMA', 'NAMESPACE'];

export const tableTarget = (cursor: Cursor): TableTarget =>
  cursor.peek().kind === 'string' ? stringText(cursor) : qualifiedName(cursor);

export const commentClause = (cursor: Cursor) => (cursor.accept('COMMENT') ? stringText(cursor) : undefined);

export const notAllowed = (cursor: Cursor, reason: string) =>
  cursor.error('INVALID_STATEMENT_OR_CLAUSE', reason, cursor.peek());

export function refuse(cursor: Cursor, statement: string, ...clauses: string[]): void {
  if (clauses.includes(cursor.key())) throw cursor.unsupported(`${cursor.key()} in ${statement}`);
}

/** Reads clauses that may come in any order, each once. They are keyed by their first words. */
export function anyOrder(cursor: Cursor, clauses: Readonly<Record<string, () => unknown>>): void {
  const seen = new Set<string>();
  for (;;) {
    const first = cursor.peek();
    const words = Object.keys(clauses).find((each) => cursor.accept(...each.split(' ')));
    if (!words) return;
    if (seen.has(words)) throw cursor.error('DUPLICATE_CLAUSES', `${words} is given twice.`, first);
    seen.add(words);
    clauses[words]();
  }
}

export function tableProperties(cursor: Cursor): TableProperties {
  const first = cursor.peek();
  const properties = propertyList(cursor);
  const reserved = ['provider', 'location', 'owner', 'external'].find((key) => Object.hasOwn(properties, key));
  if (!reserved) return properties;
  throw cursor.error('UNSUPPORTED_FEATURE.SET_TABLE_PROPERTY', `The property ${reserved} is reserved.`, first);
}

/** `name type [NOT NULL] [DEFAULT value] [COMMENT '...']` */
export function columnDefinition(cursor: Cursor): ColumnDefinition {
  const columnName = name(cursor);
  cursor.accept(':');
  const sized = sizedType(cursor);
  const type = withoutSizes(sized);
  let column: ColumnDefinition = { name: columnName, type, nullable: true };
  if (!sameType(sized, type)) column = { ...column, declaredType: typeName(sized) };
  anyOrder(cursor, {
    'NOT NULL': () => (column = { ...column, nullable: false }),
    DEFAULT: () => (column = { ...column, defaultSql: cursor.withText(expression)[1] }),
    COMMENT: () => (column = { ...column, comment: stringText(cursor) }),
  });
  refuse(cursor, "a column's definition", 'GENERATED', 'PRIMARY', 'UNIQUE', 'REFERENCES', 'CHECK', 'CONSTRAINT');
  return column;
}

export function partitionSpec(cursor: Cursor): PartitionSpec | undefined {
  if (!cursor.at('PARTITION', '(')) return undefined;
  cursor.next();
  const seen = new Set<string>();
  return cursor.list(() => {
    const first = cursor.peek();
    const column = name(cursor);
    if (seen.has(column.toLowerCase())) throw cursor.error('DUPLICATE_KEY', `${column} is given twice.`, first);
    seen.add(column.toLowerCase());
    return { column, value: cursor.accept('=') ? expression(cursor) : undefined };
  });
}

export interface Storage {
  readonly format?: string;
  readonly options: FileOptions;
}

export function usingClause(cursor: Cursor): string | undefined {
  return cursor.accept('USING') ? qualifiedName(cursor).join('.') : undefined;
}

/** Hive's text files, which quote nothing. */
const TEXT_FILE = { format: 'csv', options: { sep: '\x01', quote: '', nullvalue: '\\N' } };

/** The clauses that say how rows are stored, for `anyOrder`, and what they have said once that has run. */
export function storageClauses(cursor: Cursor, using: string | undefined) {
  let stored: string | undefined;
  let delimited: FileOptions | undefined;
  let options: FileOptions = {};
  const clauses = {
    OPTIONS: () => (options = propertyList(cursor, (key) => key.toLowerCase())),
    'STORED AS': () => {
      stored = cursor.acceptAny('PARQUET', 'TEXTFILE');
      if (!stored) throw cursor.unsupported(`STORED AS ${cursor.key()}`);
    },
    'ROW FORMAT': () => {
      refuse(cursor, 'ROW FORMAT', 'SERDE');
      cursor.expect('DELIMITED');
      delimited = {};
      anyOrder(cursor, {
        'FIELDS TERMINATED BY': () => (delimited = { ...delimited, sep: stringText(cursor) }),
        'LINES TERMINATED BY': () => (delimited = { ...delimited, linesep: stringText(cursor) }),
        'NULL DEFINED AS': () => (delimited = { ...delimited, nullvalue: stringText(cursor) }),
      });
      refuse(cursor, 'ROW FORMAT', 'ESCAPED', 'COLLECTION', 'MAP');
    },
  };
  const storage = (): Storage => {
    if (!stored && !delimited) return { format: using, options };
    if (using !== undefined || (stored === 'PARQUET' && delimited))
      throw notAllowed(cursor, 'The format is given twice. Choose one of USING, STORED AS and ROW FORMAT.');
    if (stored === 'PARQUET') return { format: 'parquet', options };
    return { ...TEXT_FILE, options: { ...TEXT_FILE.options, ...delimited, ...options } };
  };
  return { clauses, storage };
}
