import { rmSync } from 'node:fs';
import { internalError } from '#planner/errors';
import type { Stage } from '#planner/physical/physical-plan';
import { exchangePartitionsOf, scanPartitionsOf } from '#planner/physical/task-inputs';
import type { Destination, TaskOutcome } from '#worker/entry/tasks';
import { forPartition, type MapOutput } from '#worker/entry/tasks';
import type { LocalJob } from '../local-job.js';
import type { PlannedQuery } from '../plan-query.js';
import type { Results } from '../result-queue.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import { observe } from './observe.js';
import { userFunctionsIn } from './stage-calls.js';
import { type StageHost, StageRun } from './stage-run.js';
import { trimStage } from './trim-stage.js';

/** One run of a planned query: each stage starts when those that it reads have ended. */
export class Execution implements StageHost {
  readonly share;
  readonly scheduler: Scheduler;
  /** Two tasks for each worker, and one more to have its splits ready. */
  readonly window: number;
  private readonly runs: readonly StageRun[];
  private readonly started = new Map<number, Promise<TaskOutcome[]>>();
  private readonly outputs = new Map<number, readonly MapOutput[]>();
  private readonly ended = new Set<number>();

  constructor(
    private readonly planned: PlannedQuery,
    private readonly job: LocalJob,
    destination: Destination,
    results?: Results,
  ) {
    const { recorder } = job.control;
    const { inPlace, settings, hasUserFunctions } = planned;
    const common = { memory: job.memoryOptions(), measure: recorder.measure, simd: settings.simd };
    this.scheduler = inPlace ? job.schedulers.inPlace() : job.schedulers.onPool();
    this.share = job.share;
    this.window = inPlace ? 1 : 2 * job.options.workers + 1;
    this.runs = planned.stages.map(trimStage).map((stage) => {
      const code = { ...common, stage, userFunctions: hasUserFunctions ? userFunctionsIn(stage) : [] };
      return stage.partitioning
        ? new StageRun({ ...code, destination: { kind: 'exchange' } }, this)
        : new StageRun({ ...code, destination }, this, results);
    });
    recorder.observation = observe(planned, this.runs, job);
  }

  /** The outcomes of the last stage's tasks. However it ends, no task is left running. */
  async run(): Promise<TaskOutcome[]> {
    try {
      return await this.job.unlessStopped(this.start(this.runs.length - 1));
    } finally {
      await Promise.all(this.runs.map((run) => run.close()));
    }
  }

  async inputsOf(stage: Stage, task: number) {
    const splits = [];
    for (const { scan, partition } of scanPartitionsOf(stage, task)) {
      const split = await this.planned.scans.get(scan.scanId)?.split(partition);
      if (split) splits.push({ scanId: scan.scanId, partition, split });
    }
    const mapOutputs = new Map<number, readonly MapOutput[]>();
    for (const { exchange, partition } of exchangePartitionsOf(stage, task)) {
      const whole = this.outputs.get(exchange.stageId);
      if (!whole) throw internalError('A task outlived its input.');
      const trimmed = forPartition(whole, exchange.partitioning, partition);
      mapOutputs.set(exchange.stageId, mapOutputs.has(exchange.stageId) ? whole : trimmed);
    }
    return { splits, mapOutputs };
  }

  taskEnded(): void {
    this.job.control.recorder.advanced();
  }

  private start(stageId: number): Promise<TaskOutcome[]> {
    const outcomes = this.started.get(stageId) ?? this.runStage(this.runs[stageId]);
    this.started.set(stageId, outcomes);
    return outcomes;
  }

  private async runStage(run: StageRun): Promise<TaskOutcome[]> {
    const { id, inputs, partitioning } = run.code.stage;
    await Promise.all(inputs.map((input) => this.start(input)));
    const outcomes = await run.run();
    run.close();
    this.ended.add(id);
    if (!partitioning) return outcomes;
    this.outputs.set(
      id,
      outcomes.flatMap(({ mapOutput }) => mapOutput ?? []),
    );
    for (const input of inputs) this.releaseIfRead(input);
    return [];
  }

  private releaseIfRead(stageId: number): void {
    if (this.planned.stages.some(({ id, inputs }) => inputs.includes(stageId) && !this.ended.has(id))) return;
    for (const { path } of this.outputs.get(stageId) ?? []) if (path) rmSync(path, { force: true });
    this.outputs.delete(stageId);
  }
}
