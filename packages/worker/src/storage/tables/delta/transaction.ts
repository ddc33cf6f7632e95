import type { FileSource, TableFile } from '#planner/plan/source';
import type { ProvenanceNames, UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Queries } from '../table.js';
import type { Action, Add, Metadata, Protocol } from './actions.js';
import { usedId, withMapping } from './column-mapping.js';
import { checkWriterFeatures, featuresFor, raiseProtocol } from './features.js';
import type { Log } from './log.js';
import { isEnabled, mappingMode } from './properties.js';
import type { TableState } from './replay.js';
import { type JsonField, type TableColumns, tableColumns } from './schema.js';
import { sourceOf } from './snapshot.js';

/** A change to a table in the making, of which nothing shows until it is committed. */
export class Transaction {
  readonly added: Add[] = [];
  readonly removed: Add[] = [];
  /** The files that it has put in the table's folder, which nothing else refers to. */
  readonly published: string[] = [];
  readonly otherActions: Action[] = [];
  /** Whether what it writes depends on the table's rows. */
  hasRead = false;
  /** False where rows only move from file to file. */
  changesData = true;
  protocol: Protocol;
  metaData: Metadata;
  private snapshot: { source: FileSource; files: ReadonlyMap<Add, TableFile> } | undefined;

  constructor(
    readonly log: Log,
    readonly queries: Queries,
    /** At version -1 for a table that does not exist yet. */
    readonly state: TableState,
  ) {
    ({ protocol: this.protocol, metaData: this.metaData } = state);
  }

  get columns(): TableColumns {
    return tableColumns(this.log, this);
  }

  get files(): Add[] {
    return [...this.state.files.values()];
  }

  /** To be called before any work, once it is known that there is something to write. */
  async checkWritable(): Promise<void> {
    checkWriterFeatures(this.log, this.protocol, this.columns);
    if (this.state.version < 0) await this.log.checkVacant();
  }

  /** Changes the metadata, and raises the protocol to what that needs. */
  alter({ fields, ...changes }: Partial<Metadata> & { readonly fields?: readonly JsonField[] }): void {
    const schema = fields && { schemaString: JSON.stringify({ type: 'struct', fields }) };
    const old = this.metaData;
    this.metaData = { ...old, ...changes, ...schema };
    if (mappingMode(this.metaData) !== 'none')
      this.metaData = withMapping(this.metaData, usedId(old), mappingMode(old) === 'none' && !fields);
    this.protocol = raiseProtocol(this.protocol, featuresFor(this.metaData, this.columns));
    this.snapshot = undefined;
  }

  /** A plan of the rows of some of the table's files. */
  scan(files: readonly Add[], provenance?: ProvenanceNames): UnresolvedPlan {
    this.hasRead = true;
    const reference = { paths: [this.log.root], options: {} };
    if (!this.snapshot) {
      const source = sourceOf(this.log, { ...this.state, protocol: this.protocol, metaData: this.metaData }, reference);
      this.snapshot = { source, files: new Map(this.files.map((add, index) => [add, source.files[index]])) };
    }
    const { source, files: known } = this.snapshot;
    this.queries.pin({ ...source, reference, files: files.flatMap((add) => known.get(add) ?? []) });
    return { kind: 'files', reference, provenance };
  }

  remove(files: readonly Add[]): void {
    this.hasRead = true;
    if (files.length > 0 && this.changesData && isEnabled(this.metaData, 'delta.appendOnly'))
      throw this.log.error('DELTA_CANNOT_MODIFY_APPEND_ONLY', 'is append-only, so none of its rows can be changed');
    for (const file of files) this.removed.push(file);
  }

  actions(now: number): Action[] {
    const { protocol, metaData, state, changesData: dataChange } = this;
    const removals = this.removed.map(({ path, partitionValues, size, deletionVector }) => ({
      remove: {
        ...{ path, deletionTimestamp: now, dataChange, extendedFileMetadata: true, partitionValues, size },
        ...(deletionVector && { deletionVector }),
      },
    }));
    return [
      ...(protocol !== state.protocol || state.version < 0 ? [{ protocol }] : []),
      ...(metaData !== state.metaData ? [{ metaData }] : []),
      ...this.otherActions,
      ...removals,
      ...this.added.map((add) => ({ add: { ...add, dataChange } })),
    ];
  }
}
