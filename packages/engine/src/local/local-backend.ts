import { explainStages } from '#planner/physical/explain-stages';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import type { Schema } from '#planner/types/data-type';
import { decodeBatch } from '#worker/columns/encode-batch';
import type { Chunk } from '#worker/task/messages';
import type { EngineOptions } from '../api/session-options.js';
import type { Backend, JobControl, Query, Rows, SizeCheck } from '../backend.js';
import type { OutputRequest } from './files/output.js';
import { handover } from './handover.js';
import { JobFiles } from './job-files.js';
import { LocalJob } from './local-job.js';
import { analyseQuery, type PlannedQuery, planQuery } from './plan-query.js';
import { ResultCache } from './result-cache.js';
import { gatherRows, streamRows, writeRows } from './run-query.js';
import { Schedulers } from './schedulers.js';
import { TempFolder } from './temp-folder.js';

/** Runs queries on this machine. */
export class LocalBackend implements Backend {
  private readonly schedulers: Schedulers;
  /** For unpacked files and standard input, which outlast a job. */
  private readonly folder: TempFolder;
  private readonly cache = new ResultCache();

  constructor(private readonly options: EngineOptions) {
    this.schedulers = new Schedulers(options);
    this.folder = new TempFolder(options.tempDir);
  }

  schema(query: Query, control: JobControl): Promise<Schema> {
    return this.asJob(
      query,
      control,
      async (job, files) => (await job.unlessStopped(analyseQuery(query, files))).schema,
    );
  }

  explain(query: Query, control: JobControl): Promise<string> {
    return this.planned(query, control, async ({ stages }) => explainStages(stages));
  }

  collect(query: Query, checkSize: SizeCheck, control: JobControl): Promise<Rows> {
    return this.planned(query, control, async (planned, job) =>
      decode(planned.schema, await gatherRows(planned, job, { checkSize, shared: false })),
    );
  }

  stream(query: Query, control: JobControl): AsyncIterable<Rows> {
    return handover(control.signal, (deliver, signal) =>
      this.planned(query, { ...control, signal }, async (planned, job) => {
        await streamRows(planned, job, (chunk) => {
          job.rowsAreOut = true;
          return deliver(decode(planned.schema, [chunk]));
        });
        if (!job.rowsAreOut) await deliver(decode(planned.schema, []));
      }),
    );
  }

  write(query: Query, request: OutputRequest, control: JobControl): Promise<{ rowCount: number }> {
    return this.planned(query, control, (planned, job) => writeRows(planned, job, request));
  }

  setCached(plan: UnresolvedPlan, cached: boolean): void {
    this.cache.set(plan, cached);
  }

  async close(): Promise<void> {
    await this.schedulers.close();
    this.folder.remove();
  }

  private planned<Result>(
    query: Query,
    control: JobControl,
    work: (planned: PlannedQuery, job: LocalJob) => Promise<Result>,
  ): Promise<Result> {
    return this.asJob(query, control, async (job, files) =>
      work(await job.unlessStopped(planQuery(query, files, this.options)), job),
    );
  }

  /** Does the work again for as long as its failure shows that an inferred type was too narrow. */
  private async asJob<Result>(
    query: Query,
    control: JobControl,
    work: (job: LocalJob, files: JobFiles) => Promise<Result>,
  ): Promise<Result> {
    const job = new LocalJob(this.options, control, this.schedulers);
    const files = new JobFiles(query, job, this.folder);
    try {
      for (;;) {
        try {
          return await work(job, files);
        } catch (error) {
          if (control.signal.aborted || job.rowsAreOut || !files.widened.learn(error)) throw error;
        }
      }
    } finally {
      await files.close();
      job.folder.remove();
    }
  }
}

const decode = (schema: Schema, chunks: readonly Chunk[]): Rows => ({
  schema,
  batches: chunks.map(({ bytes }) => decodeBatch(bytes, schema)),
});
