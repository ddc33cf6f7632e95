import { nodesOf } from '#planner/analysis/bind-names';
import type { FileReference, FileSource, MemoryTable } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { objectShape } from '#worker/entry/rows';
import type { Query, SizeCheck } from '../backend/backend.js';
import type { LocalJob } from './local-job.js';

export interface CachedResult {
  readonly table: MemoryTable;
  /** What its files were like, so that planning over it needs neither them nor the time to look at them. */
  readonly sources: ReadonlyMap<FileReference, FileSource>;
}

/** What is cached of one query. */
export interface CachedParts {
  readonly tables: ReadonlyMap<UnresolvedPlan, MemoryTable>;
  /** For the files that nothing else in the query reads. */
  readonly sources: ReadonlyMap<FileReference, FileSource>;
}

interface Entry {
  result?: CachedResult;
  /** Those of the named tables that the rows came from. */
  versions?: string;
  /** Settles when the job that is computing the rows has ended, however it ends. */
  filling?: Promise<unknown>;
  tooLarge?: boolean;
  /** Outlives the entry, to be given back when that is collected. */
  readonly held: { bytes: number };
}

type Compute = (plan: UnresolvedPlan, checkSize: SizeCheck) => Promise<CachedResult>;

const NO_ROOM = new Error('The cache is full.');

/** The plans whose rows are to be kept, and those rows once computed. They go when their DataFrame does. */
export class ResultCache {
  bytes = 0;
  private used = false;
  private readonly entries = new WeakMap<UnresolvedPlan, Entry>();
  private readonly collected = new FinalizationRegistry<Entry['held']>((held) => this.resize(held, 0));

  constructor(private readonly capacity: number) {}

  set(plan: UnresolvedPlan, cached: boolean): void {
    const known = this.entries.get(plan);
    if (cached && !known) {
      const entry = { held: { bytes: 0 } };
      this.entries.set(plan, entry);
      this.collected.register(entry, entry.held);
      this.used = true;
    } else if (!cached && known) {
      this.entries.delete(plan);
      this.resize(known.held, 0);
    }
  }

  refresh(plan: UnresolvedPlan): void {
    if (!this.entries.has(plan)) return;
    this.set(plan, false);
    this.set(plan, true);
  }

  /** Computes what is to be cached inside the plan, innermost first. */
  async fill(query: Query, job: LocalJob, compute: Compute): Promise<void> {
    if (!this.used) return;
    for (const node of [...this.nodesToCompute(query)].reverse()) {
      const entry = this.entries.get(node);
      while (entry?.filling) await job.unlessStopped(entry.filling);
      if (!entry || entry.result) continue;
      if (!entry.tooLarge) {
        entry.versions = versionsIn({ ...query, plan: node });
        const filled = this.fillEntry(node, entry, compute);
        entry.filling = filled.catch(() => {}).then(() => (entry.filling = undefined));
        await filled;
      }
      if (entry.tooLarge) job.resultsNotCached++;
    }
  }

  partsOf(query: Query): CachedParts | undefined {
    if (!this.used) return undefined;
    const nodes = [...this.nodesToCompute(query)];
    const tables = new Map<UnresolvedPlan, MemoryTable>();
    const sources = new Map<FileReference, FileSource>();
    for (const node of nodes) {
      const result = this.entries.get(node)?.result;
      if (!result) continue;
      tables.set(node, result.table);
      for (const [reference, source] of result.sources) sources.set(reference, source);
    }
    for (const node of nodes) if (node.kind === 'files' && !tables.has(node)) sources.delete(node.reference);
    return tables.size > 0 ? { tables, sources } : undefined;
  }

  /** Down to the cached ones. Rows of a table that has changed since are let go on the way. */
  private nodesToCompute(query: Query): Set<UnresolvedPlan> {
    return nodesOf(query.plan, query.tables, (plan) => {
      const entry = this.entries.get(plan);
      if (entry?.result && entry.versions !== versionsIn({ ...query, plan })) {
        entry.result = undefined;
        this.resize(entry.held, 0);
      }
      return entry?.result !== undefined;
    });
  }

  private async fillEntry(plan: UnresolvedPlan, entry: Entry, compute: Compute): Promise<void> {
    try {
      const { table, sources } = await compute(plan, (_, bytes) => {
        this.resize(entry.held, bytes);
        if (this.bytes > this.capacity) throw NO_ROOM;
      });
      // A scan finds a table's columns by name, and a result may repeat one.
      const { keys } = objectShape(table.schema);
      const schema = table.schema.map((column, i) => ({ ...column, name: keys[i] }));
      if (this.entries.get(plan) === entry) entry.result = { table: { ...table, schema }, sources };
    } catch (error) {
      if (error !== NO_ROOM) throw error;
      entry.tooLarge = true;
    } finally {
      if (!entry.result) this.resize(entry.held, 0);
    }
  }

  private resize(held: Entry['held'], bytes: number): void {
    this.bytes += bytes - held.bytes;
    held.bytes = bytes;
  }
}

function versionsIn({ plan, tables }: Query): string {
  if (tables.byNode.size === 0) return '';
  const nodes = nodesOf(plan, tables);
  const versions = [...tables.byNode.values()].flatMap((found) => (nodes.has(found.plan) ? found.version : []));
  return [...new Set(versions)].sort().join();
}
