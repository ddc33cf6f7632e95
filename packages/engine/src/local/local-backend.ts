import { unsupported } from '#planner/errors';
import { computeRecursions } from '#planner/optimizer/compute-recursions';
import { optimize } from '#planner/optimizer/optimize';
import /* defer */ * as planText from '#planner/physical/explain-stages';
import type { FileReference } from '#planner/plan/source';
import type { TableCommand } from '#planner/plan/table-change';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { callsVolatile } from '#planner/plan/walk-plan';
import type { Schema } from '#planner/types/data-type';
import { decodeBatch, readValue } from '#worker/entry/rows';
import type { OutputRequest, Queries } from '#worker/entry/tables';
import { encoderOf, tableAt, tableOf } from '#worker/entry/tables';
import type { Chunk } from '#worker/entry/tasks';
import type { JobControl, LocalReader, Query, Rows, SizeCheck, StreamEncoding } from '../backend/backend.js';
import { encoderSettings } from '../backend/encoder-settings.js';
import { handover } from '../backend/handover.js';
import { checkRecursionSize } from '../results/size-limits.js';
import type { EngineOptions } from '../session-options.js';
import { JobFiles } from './job-files.js';
import { LocalJob } from './local-job.js';
import { type AnalysedQuery, analyseQuery, type PlannedQuery, planQuery } from './plan-query.js';
import { ResultCache } from './result-cache.js';
import type { ResultQueue } from './result-queue.js';
import { gatherRows, streamRows, writeRows } from './run-query.js';
import { Schedulers } from './scheduling/schedulers.js';
import { TempFolder } from './temp-folder.js';

/** Runs queries on this machine. */
export class LocalBackend implements LocalReader {
  readonly local = this;
  private readonly schedulers: Schedulers;
  readonly folder: TempFolder;
  private readonly cache: ResultCache;
  private readonly streams = new Set<ResultQueue>();
  private readonly active = new Set<Promise<unknown>>();

  constructor(readonly options: EngineOptions) {
    this.schedulers = new Schedulers(options);
    this.folder = new TempFolder(options.tempDir);
    this.cache = new ResultCache(options.memoryLimit / 2);
  }

  schema(query: Query, control: JobControl): Promise<Schema> {
    return this.asJob(query, control, async (job, files) => (await this.analyse(query, job, files)).schema);
  }

  explain(query: Query, control: JobControl): Promise<string> {
    return this.asJob(query, control, async (job, files) => {
      const whole = await this.analyse(query, job, files);
      const planned = planQuery(await optimize(whole.analysed, whole.site, job.runPass), whole, files, job);
      return planText.explainStages((await job.unlessStopped(planned)).stages);
    });
  }

  collect(query: Query, checkSize: SizeCheck, control: JobControl): Promise<Rows> {
    return this.execute(query, control, async (planned, job) =>
      decode(planned.schema, await gatherRows(planned, job, { checkSize, shared: false })),
    );
  }

  stream(query: Query, control: JobControl): AsyncIterable<Rows> {
    return handover(control.signal, (deliver, signal) =>
      this.execute(query, { ...control, signal }, async (planned, job) => {
        await streamRows(planned, job, (chunk) => deliver(decode(planned.schema, [chunk])));
        if (!job.rowsAreOut) await deliver(decode(planned.schema, []));
      }),
    );
  }

  encode(query: Query, encoding: StreamEncoding, control: JobControl): AsyncIterable<Uint8Array> {
    return handover(control.signal, (deliver, signal) =>
      this.execute(query, { ...control, signal }, async (planned, job) => {
        const settings = encoderSettings(query, planned.schema, encoding);
        const encoder = await encoderOf(settings);
        // Until rows are out, the job may start over with other columns.
        let preamble: Uint8Array | undefined = Uint8Array.from(encoder.preamble());
        const send = async (bytes: Uint8Array) => {
          if (preamble) await deliver(preamble);
          preamble = undefined;
          await deliver(bytes);
        };
        await streamRows(planned, job, ({ bytes }) => send(bytes), settings);
        await send(encoder.ending?.() ?? new Uint8Array(0));
      }),
    );
  }

  write(query: Query, request: OutputRequest, control: JobControl): Promise<{ rowCount: number }> {
    return this.withCache(query, control, async (job, files) => {
      const context = files.contextFor();
      const table = await tableAt([request.path], request.format, context);
      return table.write(query.plan, request, this.queriesIn(query, job, files), context);
    });
  }

  command(query: Query, reference: FileReference, command: TableCommand, control: JobControl): Promise<unknown[][]> {
    return this.asJob(query, control, async (job, files) => {
      const context = files.contextFor(reference);
      const [path] = reference.paths;
      const { run } = await tableOf(reference, context);
      if (!run) throw unsupported(`this statement on ${path}, which is not a Delta table`);
      return run(path, command, this.queriesIn(query, job, files), context);
    });
  }

  setCached(plan: UnresolvedPlan, cached: boolean): void {
    this.cache.set(plan, cached);
  }

  refreshCached(plan: UnresolvedPlan): void {
    this.cache.refresh(plan);
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.active);
    await this.schedulers.close();
    this.folder.remove();
  }

  private analyse(query: Query, job: LocalJob, files: JobFiles): Promise<AnalysedQuery> {
    return job.unlessStopped(analyseQuery(query, files, job, this.cache.partsOf(query)));
  }

  private async plan(query: Query, job: LocalJob, files: JobFiles): Promise<PlannedQuery> {
    const whole = await this.analyse(query, job, files);
    let levelBytes = 0;
    const checkSize: SizeCheck = (_, bytes) => checkRecursionSize(levelBytes + bytes, this.options.memoryLimit);
    const planPart = async (part: AnalysedQuery): Promise<PlannedQuery> => {
      const plan = await computeRecursions(await optimize(part.analysed, part.site, job.runPass), async (level) => {
        const planned = await planPart({ ...part, analysed: level, schema: level.output });
        const chunks = await gatherRows(planned, job, { checkSize, shared: true });
        for (const { bytes } of chunks) levelBytes += bytes.length;
        job.folder.remove();
        return chunks;
      });
      return job.unlessStopped(planQuery(plan, part, files, job));
    };
    return planPart(whole);
  }

  private execute<Result>(
    query: Query,
    control: JobControl,
    run: (planned: PlannedQuery, job: LocalJob) => Promise<Result>,
  ): Promise<Result> {
    return this.withCache(query, control, async (job, files) => run(await this.plan(query, job, files), job));
  }

  private queriesIn(query: Query, job: LocalJob, files: JobFiles): Queries {
    const run = async <Result>(plan: UnresolvedPlan, work: (planned: PlannedQuery) => Promise<Result>) => {
      job.folder.remove();
      return work(await this.plan({ ...query, plan }, job, files));
    };
    return {
      settings: query.settings,
      schema: async (plan) => (await this.analyse({ ...query, plan }, job, files)).schema,
      isVolatile: async (plan) => {
        const { analysed, site } = await this.analyse({ ...query, plan }, job, files);
        // The optimizer drops the columns that nothing reads.
        return callsVolatile(analysed) && callsVolatile(await optimize(analysed, site, job.runPass));
      },
      keep: (plan) => {
        // An earlier attempt may have read other files.
        this.cache.set(plan, false);
        this.cache.set(plan, true);
        files.kept.add(plan);
        return this.fillCache({ ...query, plan }, job, files);
      },
      rows: (plan) =>
        run(plan, async (planned) => {
          const { batches } = decode(planned.schema, await gatherRows(planned, job, { checkSize() {}, shared: false }));
          return batches.flatMap(({ length, columns }) =>
            Array.from({ length }, (_, row) => columns.map((column) => readValue(column, row))),
          );
        }),
      write: (plan, begin) => run(plan, async (planned) => writeRows(planned, job, await begin(planned.schema))),
      pin: (source) => files.pin(source),
      sources: () => [...files.sources.values()].filter(({ reference }) => !files.pinned.has(reference)),
      forgetSources: () => files.sources.clear(),
    };
  }

  /** A job that first computes the cached parts of its query. */
  private withCache<Result>(
    query: Query,
    control: JobControl,
    work: (job: LocalJob, files: JobFiles) => Promise<Result>,
  ): Promise<Result> {
    // The workers start while the query is planned.
    if (this.options.partitions !== undefined) this.schedulers.onPool();
    return this.asJob(query, control, async (job, files) => {
      await this.fillCache(query, job, files);
      return work(job, files);
    });
  }

  private fillCache(query: Query, job: LocalJob, files: JobFiles): Promise<void> {
    return this.cache.fill(query, job, async (plan, checkSize) => {
      const planned = await this.plan({ ...query, plan }, job, files);
      const chunks = await gatherRows(planned, job, { checkSize, shared: true });
      return { table: { kind: 'memory', schema: planned.schema, chunks }, sources: planned.sources };
    });
  }

  private asJob<Result>(
    query: Query,
    control: JobControl,
    work: (job: LocalJob, files: JobFiles) => Promise<Result>,
  ): Promise<Result> {
    const job = new LocalJob(this.options, control, this.schedulers, this.streams, () => this.cache.bytes);
    const files = new JobFiles(query, job, this);
    const result = files
      .widening(() => work(job, files))
      .finally(async () => {
        await files.close();
        for (const plan of files.kept) this.cache.set(plan, false);
        job.folder.remove();
        this.active.delete(result);
      });
    this.active.add(result);
    return result;
  }
}

const decode = (schema: Schema, chunks: readonly Chunk[]): Rows => ({
  schema,
  batches: chunks.map(({ bytes }) => decodeBatch(bytes, schema)),
});
