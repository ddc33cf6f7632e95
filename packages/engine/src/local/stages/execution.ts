import { broadcastCandidateOf, broadcastIfSmall, settleStage } from '#planner/physical/adapt-stage';
import type { Stage } from '#planner/physical/physical-plan';
import { scanPartitionsOf } from '#planner/physical/task-inputs';
import type { Destination, StageCode, TaskOutcome } from '#worker/entry/tasks';
import type { LocalJob } from '../local-job.js';
import type { PlannedQuery } from '../plan-query.js';
import type { Results } from '../result-queue.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import { observe } from './observe.js';
import { userFunctionsIn } from './stage-calls.js';
import { StageOutputs } from './stage-outputs.js';
import { type StageHost, StageRun } from './stage-run.js';
import { trimStage } from './trim-stage.js';

/** One run of a planned query: each stage starts when those that it reads have ended, and is settled by their sizes. */
export class Execution implements StageHost {
  readonly share;
  readonly scheduler: Scheduler;
  /** Two tasks for each worker, and one more to have its splits ready. */
  readonly window: number;
  /** By id. A stage that becomes a part of its reader leaves. */
  private readonly runs = new Map<number, StageRun>();
  private readonly started = new Map<StageRun, Promise<TaskOutcome[]>>();
  private readonly ended = new Set<StageRun>();
  private readonly outputs = new StageOutputs();

  constructor(
    private readonly planned: PlannedQuery,
    private readonly job: LocalJob,
    private readonly destination: Destination,
    results?: Results,
  ) {
    const { inPlace, stages } = planned;
    this.scheduler = inPlace ? job.schedulers.inPlace() : job.schedulers.onPool();
    this.share = job.share;
    this.window = inPlace ? 1 : 2 * job.options.workers + 1;
    for (const stage of stages)
      this.runs.set(stage.id, new StageRun(stage, this, stage.partitioning ? undefined : results));
    job.control.recorder.observation = observe(planned, () => [...this.runs.values()], job);
  }

  /** The outcomes of the last stage's tasks. However it ends, no task is left running. */
  async run(): Promise<TaskOutcome[]> {
    try {
      return await this.job.unlessStopped(this.start(this.planned.stages.length - 1));
    } finally {
      await Promise.all([...this.runs.values()].map((run) => run.close()));
      for (const run of this.runs.values()) this.job.schedulers.pages.free(run.groupId);
    }
  }

  codeOf({ stage, groupId }: StageRun): StageCode {
    const { job, planned } = this;
    return {
      stage: trimStage(stage),
      destination: stage.partitioning ? { kind: 'exchange' } : this.destination,
      memory: job.memoryOptions(this.runs.size > 1 ? groupId : undefined),
      userFunctions: userFunctionsIn(stage),
      measure: job.control.recorder.measure,
      simd: planned.settings.simd,
    };
  }

  async inputsOf(stage: Stage, task: number) {
    const splits = [];
    for (const { scan, partition } of scanPartitionsOf(stage, task)) {
      const split = await this.planned.scans.get(scan.scanId)?.split(partition);
      if (split) splits.push({ scanId: scan.scanId, partition, split });
    }
    return { splits, mapOutputs: this.outputs.readBy(stage, task) };
  }

  taskEnded(): void {
    this.job.control.recorder.advanced();
  }

  private runOf(stageId: number): StageRun {
    return this.runs.get(stageId) as StageRun;
  }

  private start(stageId: number): Promise<TaskOutcome[]> {
    const run = this.runOf(stageId);
    const outcomes = this.started.get(run) ?? this.runStage(run);
    this.started.set(run, outcomes);
    return outcomes;
  }

  private async runStage(run: StageRun): Promise<TaskOutcome[]> {
    await this.runInputs(run);
    run.stage = settleStage(run.stage, this.outputs.bytesOf, this.planned.planner);
    const { id, inputs, partitioning } = run.stage;
    const outcomes = await run.run();
    run.close();
    this.ended.add(run);
    if (!partitioning) return outcomes;
    this.outputs.add(
      id,
      outcomes.flatMap(({ mapOutput }) => mapOutput ?? []),
    );
    for (const input of inputs) this.releaseIfRead(input);
    return [];
  }

  /** A shuffled join's probe side waits for its build side, which may turn out small enough to spare it the shuffle. */
  private async runInputs(run: StageRun): Promise<void> {
    const candidate = broadcastCandidateOf(run.stage.root);
    const probe = candidate && this.runOf(candidate.probe.stageId);
    const waits = probe && this.readersOf(probe.stage.id).length === 1;
    const first = run.stage.inputs.filter((input) => !waits || input !== probe.stage.id);
    await Promise.all(first.map((input) => this.start(input)));
    if (!candidate || !waits) return;
    const joined = broadcastIfSmall(run.stage, candidate, probe.stage, this.outputs.bytesOf, this.planned.planner);
    if (!joined) return void (await this.start(probe.stage.id));
    run.stage = joined;
    this.runs.delete(probe.stage.id);
    await this.runInputs(run);
  }

  /** Once for each exchange that reads the stage. */
  private readersOf(stageId: number): StageRun[] {
    return [...this.runs.values()].flatMap((run) => run.stage.inputs.filter((id) => id === stageId).map(() => run));
  }

  private releaseIfRead(stageId: number): void {
    const [writer, readers] = [this.runOf(stageId), this.readersOf(stageId)];
    if (!readers.every((run) => this.ended.has(run))) return;
    this.outputs.remove(stageId);
    // Under a row limit, a stage ends before the tasks that it no longer needs have stopped.
    Promise.all([writer, ...readers].map((run) => run.close())).then(() =>
      this.job.schedulers.pages.free(writer.groupId),
    );
  }
}
