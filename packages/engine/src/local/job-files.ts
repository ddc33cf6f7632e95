import { PartwiseError } from '#planner/errors';
import type { Scan } from '#planner/plan/logical-plan';
import type { FileReference, FileSource } from '#planner/plan/source';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { SurveyTask } from '#worker/entry/tables';
import { blameStrayCell, isRemote, planScan, tableStatistics, WidenedSchemas } from '#worker/entry/tables';
import type { LocalReader, Query } from '../backend/backend.js';
import { snapshotOf, tableContext } from '../backend/table-context.js';
import { IN_PLACE_BYTES } from './brief-work.js';
import type { LocalJob } from './local-job.js';
import type { QueryFiles } from './plan-query.js';
import { checkRetry } from './scheduling/retry.js';
import { ScheduledTask, TaskGroup } from './scheduling/scheduled-task.js';
import type { Scheduler } from './scheduling/scheduler.js';

const streamedFiles = new WeakMap<LocalReader, Set<string>>();

/** One job's view of its input files. */
export class JobFiles implements QueryFiles {
  private readonly widened = new WidenedSchemas();
  private readonly surveys = new Map<Scheduler, TaskGroup>();
  /** Kept until the job starts over, so that all its queries read the same files. */
  readonly sources = new Map<FileReference, FileSource>();
  readonly pinned = new WeakSet<FileReference>();
  /** The plans whose rows are cached for this job alone. */
  readonly kept = new Set<UnresolvedPlan>();
  readonly now = Date.now() * 1000;
  private closed = false;

  constructor(
    private readonly query: Query,
    private readonly job: LocalJob,
    private readonly backend: LocalReader,
  ) {}

  async describe(reference: FileReference) {
    const source = this.sources.get(reference) ?? (await snapshotOf(reference, this.contextFor(reference)));
    this.sources.set(reference, source);
    return source;
  }

  statistics(source: FileSource, names: readonly string[]) {
    return tableStatistics(source, names, this.contextFor(source.reference));
  }

  async planScan(scan: Scan) {
    const { workers, partitions } = this.job.options;
    const context = this.contextFor((scan.source as FileSource).reference);
    return planScan(scan, { workers, partitions, survey: (task) => this.survey(task) }, context);
  }

  pin(source: FileSource): void {
    this.sources.set(source.reference, source);
    this.pinned.add(source.reference);
  }

  /** Does the work again for as long as its failure shows that an inferred type was too narrow. */
  async widening<Result>(work: () => Promise<Result>): Promise<Result> {
    const { job, widened } = this;
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (job.control.signal.aborted) throw error;
        if (!widened.learn(error)) throw await this.explained(error);
        if (job.rowsAreOut) throw tooLateToWiden(error as PartwiseError);
        job.folder.remove();
        this.sources.clear();
      }
    }
  }

  /** Resolves when no survey is running. */
  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.surveys].map(([scheduler, group]) => scheduler.close(group)));
  }

  /** Without a reference, for the output. */
  contextFor(reference?: FileReference) {
    const { query, backend, job, widened } = this;
    const streamed = streamedFiles.get(backend) ?? new Set();
    streamedFiles.set(backend, streamed);
    const access = query.accessTo(reference && this.pinned.has(reference) ? undefined : reference);
    return { ...tableContext(query, access, backend, job.control), widened, streamed };
  }

  private async explained(error: unknown): Promise<unknown> {
    if (this.sources.size === 0 || !(error instanceof PartwiseError) || !isAboutString(error)) return error;
    try {
      return await blameStrayCell(error, [...this.sources.values()]);
    } catch {
      // The search may meet a fault of the file, which must not hide the query's.
      return error;
    }
  }

  private async survey(survey: SurveyTask): Promise<unknown> {
    const { schedulers } = this.job;
    const isBrief = survey.file.size <= IN_PLACE_BYTES && !isRemote(survey.file.path);
    const scheduler = isBrief ? schedulers.inPlace() : schedulers.onPool();
    const group = this.surveys.get(scheduler) ?? new TaskGroup(this.job.share);
    group.closed ||= this.closed;
    this.surveys.set(scheduler, group);
    for (let strikes = 0; ; ) {
      try {
        // Tasks wait for surveys, so those go first.
        const { outcome } = await scheduler.step(new ScheduledTask(group, { kind: 'survey', survey }, -1, () => {}));
        return outcome?.findings;
      } catch (error) {
        if (checkRetry(error, strikes, `The search for records in ${survey.file.name}`)) strikes++;
      }
    }
  }
}

const isAboutString = ({ code, data }: PartwiseError) =>
  code === 'CAST_INVALID_INPUT' || data.context.wrongTypes?.includes('string');

function tooLateToWiden({ data: { code, reason, context } }: PartwiseError): PartwiseError {
  const advice = 'Earlier rows are already out. Give that option, or write to a file, which can start over.';
  return new PartwiseError(code, `${reason} ${advice}`, context);
}
