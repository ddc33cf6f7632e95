import { PartwiseError } from '#planner/errors';
import type { CatalogCommand, NameParts, TableTarget } from '#planner/plan/catalog-command';
import { tableName } from '#planner/plan/found-tables';
import type { FileReference } from '#planner/plan/source';
import type { TableCommand, TableDefinition } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { quoteParts, suggestNames } from '#planner/suggest-names';
import type { Schema } from '#planner/types/data-type';
import { absolutePath, formatInSql, type TableContext, tableOf } from '#worker/entry/tables';
import {
  type Contents,
  type Entry,
  type EntryName,
  holdsPath,
  type RelationEntry,
  type TableEntry,
} from '#worker/entry/warehouse';
import type { JobControl, LocalReader, Query } from '../../backend/backend.js';
import { tableContext } from '../../backend/table-context.js';
import { toObjects } from '../../results/to-objects.js';
import type { Catalog } from '../catalog.js';
import type { NamedTables } from './named-tables.js';

export type Command<Kind> = CatalogCommand & { readonly kind: Kind };

export const quoted = ({ database, name }: EntryName) => quoteParts([database, name]);

/** A table that a statement has named. One that it names by its path has no entry. */
export interface Target {
  readonly reference: FileReference;
  readonly entry?: TableEntry;
}

/** What one statement about tables works with. */
export class StatementRun {
  /** Its plan is of no account. */
  readonly query: Query;
  /** Whether the program has named the files itself, so that `allowedFolders` does not apply. */
  isOwn = false;

  private constructor(
    readonly catalog: Catalog,
    readonly tables: NamedTables,
    /** As they were when the statement began. */
    public contents: Contents,
    readonly backend: LocalReader,
    readonly control: JobControl,
  ) {
    this.query = catalog.queryOf({ kind: 'oneRow' });
  }

  static async begin(catalog: Catalog, backend: LocalReader, control: JobControl): Promise<StatementRun> {
    const tables = await catalog.openTables(backend);
    return new StatementRun(catalog, tables, await tables.warehouse.read(control.signal), backend, control);
  }

  nameOf(parts: NameParts): EntryName {
    return tableName(parts, this.query.settings.database);
  }

  /** The files that a quoted path or format.`path` stands for. */
  filesOf(target: TableTarget): FileReference | undefined {
    if (typeof target === 'string') return { paths: [target], options: {} };
    const format = target.length === 2 ? formatInSql(target[0]) : undefined;
    return format && { paths: [target[1]], format, options: {} };
  }

  temporaryView(parts: NameParts): UnresolvedPlan | undefined {
    return this.catalog.views.get(parts.join('.').toLowerCase());
  }

  /** A table or a permanent view. */
  relation(parts: NameParts, contents = this.contents): RelationEntry {
    if (this.temporaryView(parts))
      throw new PartwiseError('EXPECT_PERMANENT_VIEW_NOT_TEMP', `${quoteParts(parts)} is a temporary view.`);
    const name = this.nameOf(parts);
    const entry = contents.relation(name);
    if (entry) return entry;
    const others = contents.entries.filter(({ kind, database }) => kind !== 'function' && database === name.database);
    const advice = suggestNames(
      name.name,
      others.map((each) => [each.name]),
      3,
    );
    throw new PartwiseError(
      'TABLE_OR_VIEW_NOT_FOUND',
      `There is no table or view named ${quoteParts(parts)}.${advice}`,
    );
  }

  tableEntry(parts: NameParts, contents = this.contents): TableEntry {
    const entry = !this.temporaryView(parts) && this.relation(parts, contents);
    if (entry && entry.kind === 'table') return entry;
    const reason = `${quoteParts(parts)} is a view, and this statement needs a table.`;
    throw new PartwiseError('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', reason);
  }

  table(target: TableTarget): Target {
    const reference = this.filesOf(target);
    if (reference) return { reference };
    const entry = this.tableEntry(target as NameParts);
    return { reference: this.tables.referenceOf(entry), entry };
  }

  change(edit: (contents: Contents) => Contents): Promise<void> {
    return this.tables.warehouse.change((contents) => {
      const edited = edit(contents);
      if (edited !== contents && !this.isOwn) this.catalog.checkMayWrite();
      return edited;
    }, this.control.signal);
  }

  /** For entries that the catalog does not have, or no longer. The files of a LOCATION stay. */
  async deleteFiles(entries: readonly Entry[]): Promise<void> {
    for (const entry of entries) {
      this.tables.refresh(entry);
      if (entry.kind === 'table' && entry.folder !== undefined) await this.tables.warehouse.releaseFolder(entry.folder);
    }
  }

  /** For a folder that may be overwritten. */
  refuseWarehouseIn(path: string): void {
    if (path === '') throw new PartwiseError('INVALID_EMPTY_LOCATION', 'An empty string is not a path.');
    if (holdsPath(absolutePath(path), this.tables.warehouse.root))
      throw new PartwiseError('INVALID_OUTPUT_PATH', `${path} holds the warehouse. Choose another folder.`);
  }

  /** The query of a bound plan, ready to run. */
  async prepared(plan: UnresolvedPlan): Promise<Query> {
    const query = { ...this.query, plan };
    await this.catalog.complete(query, this.backend, this.control);
    return query;
  }

  async schemaOf(plan: UnresolvedPlan): Promise<Schema> {
    return this.backend.schema(await this.prepared(plan), this.control);
  }

  async rowsOf(plan: UnresolvedPlan): Promise<unknown[][]> {
    const rows = await this.backend.collect(await this.prepared(plan), () => {}, this.control);
    return (await toObjects(rows, 'bigint', this.control.signal)).map(Object.values);
  }

  /** The query with its output confined as the reference is. */
  writingTo(reference: FileReference): Query {
    const { query, isOwn } = this;
    return { ...query, accessTo: (each = reference) => (isOwn && each === reference ? {} : query.accessTo(each)) };
  }

  contextOf(reference: FileReference): TableContext {
    return tableContext(this.query, this.writingTo(reference).accessTo(), this.backend, this.control);
  }

  /** The command's plans must have been prepared. */
  async command({ reference, entry }: Target, command: TableCommand): Promise<unknown[][]> {
    try {
      return await this.backend.command(this.writingTo(reference), reference, command, this.control);
    } finally {
      if (command.kind !== 'history') this.tables.refresh(entry);
    }
  }

  async definitionOf(reference: FileReference): Promise<TableDefinition> {
    const context = this.contextOf(reference);
    const table = await tableOf(reference, context);
    if (table.definition) return table.definition(reference.paths[0], context);
    const { schema, partitionColumns } = await table.snapshot(reference, context);
    return { columns: schema, partitionBy: partitionColumns, properties: {} };
  }
}
