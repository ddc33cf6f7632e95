import type { CatalogCommand } from '../../plan/catalog-command.js';
import type { PartitionSpec, TableCommand } from '../../plan/table-change.js';
import type { Cursor } from '../cursor.js';
import { expression } from '../expressions.js';
import { propertyKey, propertyList } from '../file-options.js';
import { stringText } from '../literals.js';
import { name, qualifiedName } from '../names.js';
import {
  columnDefinition,
  DATABASE_WORDS,
  partitionSpec,
  type Rules,
  refuse,
  tableProperties,
  tableTarget,
} from './clauses.js';
import { schemaMode, viewDefinition } from './create-statements.js';

export const ALTER_RULES: Rules = [
  ['ALTER TABLE', alterTable],
  ['ALTER VIEW', alterView],
  [
    'COMMENT ON TABLE',
    (cursor) => ({
      kind: 'change',
      table: tableTarget(cursor),
      command: { kind: 'setProperties', properties: newComment(cursor) },
    }),
  ],
  ...DATABASE_WORDS.flatMap(
    (word): Rules => [
      [`ALTER ${word}`, alterDatabase],
      [
        `COMMENT ON ${word}`,
        (cursor) => ({ kind: 'alterDatabase', name: qualifiedName(cursor), properties: newComment(cursor) }),
      ],
    ],
  ),
];

const otherChange = (cursor: Cursor, statement: string) =>
  cursor.peek().kind === 'word'
    ? cursor.unsupported(`${statement} ... ${cursor.key()} ${cursor.key(1)}`.replace(/\W+$/, ''))
    : cursor.expected('what to change');

/** As in Spark, the property `comment` is the comment. */
function newComment(cursor: Cursor) {
  cursor.expect('IS');
  return { comment: cursor.accept('NULL') ? '' : stringText(cursor) };
}

function alterTable(cursor: Cursor): CatalogCommand {
  const table = tableTarget(cursor);
  if (typeof table !== 'string') {
    if (cursor.accept('RENAME', 'TO')) return { kind: 'rename', what: 'table', name: table, to: qualifiedName(cursor) };
    if (cursor.accept('RECOVER', 'PARTITIONS')) return { kind: 'refresh', name: table, partitions: [] };
    if (cursor.at('ADD', 'PARTITION', '(') || cursor.at('ADD', 'IF', 'NOT')) {
      cursor.next();
      cursor.accept('IF', 'NOT', 'EXISTS');
      return { kind: 'refresh', name: table, partitions: partitionSpecs(cursor) };
    }
  }
  if (cursor.at('DROP', 'PARTITION') || cursor.at('DROP', 'IF', 'EXISTS', 'PARTITION')) {
    cursor.next();
    return {
      kind: 'dropPartitions',
      table,
      ifExists: cursor.accept('IF', 'EXISTS'),
      partitions: partitionSpecs(cursor),
    };
  }
  return { kind: 'change', table, command: propertyChange(cursor) ?? tableChange(cursor) };
}

function partitionSpecs(cursor: Cursor): PartitionSpec[] {
  const specs: PartitionSpec[] = [];
  do {
    const spec = partitionSpec(cursor);
    if (!spec?.every(({ value }) => value)) throw cursor.expected('PARTITION with a value for each column');
    specs.push(spec);
    refuse(cursor, 'ADD PARTITION', 'LOCATION');
  } while (cursor.accept(',') || cursor.at('PARTITION'));
  cursor.accept('PURGE');
  return specs;
}

function propertyChange(cursor: Cursor) {
  if (cursor.accept('SET', 'TBLPROPERTIES'))
    return { kind: 'setProperties', properties: tableProperties(cursor) } as const;
  if (!cursor.accept('UNSET', 'TBLPROPERTIES')) return undefined;
  return { kind: 'unsetProperties', ifExists: cursor.accept('IF', 'EXISTS'), keys: cursor.list(propertyKey) } as const;
}

function tableChange(cursor: Cursor): TableCommand {
  if (cursor.accept('ADD', 'COLUMNS') || cursor.accept('ADD', 'COLUMN')) {
    const columns = cursor.at('(') ? cursor.list(addedColumn) : cursor.commaSeparated(addedColumn);
    return { kind: 'addColumns', columns };
  }
  if (cursor.acceptAny('ALTER', 'CHANGE')) return alterColumn(cursor);
  if (cursor.accept('RENAME', 'COLUMN')) {
    const from = topLevelColumn(cursor);
    cursor.expect('TO');
    return { kind: 'renameColumn', name: from, to: name(cursor) };
  }
  if (cursor.accept('DROP', 'COLUMNS') || cursor.accept('DROP', 'COLUMN')) {
    const ifExists = cursor.accept('IF', 'EXISTS');
    const names = cursor.at('(') ? cursor.list(topLevelColumn) : cursor.commaSeparated(topLevelColumn);
    return { kind: 'dropColumns', names, ifExists };
  }
  if (cursor.accept('DROP', 'CONSTRAINT'))
    return { kind: 'dropConstraint', ifExists: cursor.accept('IF', 'EXISTS'), name: name(cursor) };
  if (!cursor.accept('ADD', 'CONSTRAINT')) throw otherChange(cursor, 'ALTER TABLE');
  const constraint = name(cursor);
  refuse(cursor, 'ADD CONSTRAINT', 'PRIMARY', 'FOREIGN', 'UNIQUE');
  cursor.expect('CHECK');
  return { kind: 'addConstraint', name: constraint, sql: cursor.parenthesized(() => cursor.withText(expression))[1] };
}

function refuseField(cursor: Cursor): void {
  if (cursor.key(1) === '.') throw cursor.unsupported("ALTER TABLE of a struct's field");
}

function topLevelColumn(cursor: Cursor): string {
  refuseField(cursor);
  return name(cursor);
}

function addedColumn(cursor: Cursor) {
  refuseField(cursor);
  const column = columnDefinition(cursor);
  refuse(cursor, 'ADD COLUMNS', 'FIRST', 'AFTER');
  return column;
}

function alterColumn(cursor: Cursor): TableCommand {
  cursor.accept('COLUMN');
  const column = { kind: 'alterColumn', name: topLevelColumn(cursor) } as const;
  if (cursor.accept('COMMENT')) return { ...column, comment: stringText(cursor) };
  if (cursor.accept('SET', 'DEFAULT')) return { ...column, defaultSql: cursor.withText(expression)[1] };
  if (cursor.accept('DROP', 'DEFAULT')) return { ...column, defaultSql: null };
  throw cursor.unsupported('ALTER COLUMN, but for COMMENT and DEFAULT');
}

function alterView(cursor: Cursor): CatalogCommand {
  const view = qualifiedName(cursor);
  if (cursor.accept('RENAME', 'TO')) return { kind: 'rename', what: 'view', name: view, to: qualifiedName(cursor) };
  if (cursor.at('AS')) return { kind: 'createView', name: view, ifExists: 'alter', ...viewDefinition(cursor) };
  const change = cursor.accept('WITH', 'SCHEMA')
    ? ({ kind: 'schemaMode', schemaMode: schemaMode(cursor) } as const)
    : propertyChange(cursor);
  if (!change) throw otherChange(cursor, 'ALTER VIEW');
  return { kind: 'alterView', name: view, change };
}

function alterDatabase(cursor: Cursor): CatalogCommand {
  const database = qualifiedName(cursor);
  if (!cursor.accept('SET', 'DBPROPERTIES') && !cursor.accept('SET', 'PROPERTIES'))
    throw otherChange(cursor, 'ALTER DATABASE');
  return { kind: 'alterDatabase', name: database, properties: propertyList(cursor) };
}
