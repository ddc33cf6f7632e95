import { PartwiseError } from '#planner/errors';
import type { Stage } from '#planner/physical/physical-plan';
import type { PartitionWork, StageCode, TaskOutcome } from '#worker/entry/tasks';
import type { Results } from '../result-queue.js';
import { checkRetry } from '../scheduling/retry.js';
import { GROUP_CLOSED, ScheduledTask, type Share, TaskGroup } from '../scheduling/scheduled-task.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import { isRepeatable } from './stage-calls.js';
import { TaskRecord } from './task-record.js';

/** What a stage needs of its job. */
export interface StageHost {
  readonly scheduler: Scheduler;
  readonly share: Share;
  /** How many tasks to have under way. */
  readonly window: number;
  codeOf(run: StageRun): StageCode;
  inputsOf(stage: Stage, partition: number): Promise<Pick<PartitionWork, 'splits' | 'mapOutputs'>>;
  taskEnded(): void;
}

/** Runs one stage's tasks, in the order of their partitions, and runs again those whose worker died. */
export class StageRun {
  readonly records: TaskRecord[] = [];
  tasksDone = 0;
  workersLost = 0;
  private readonly group: TaskGroup;
  private closing: Promise<void> | undefined;

  constructor(
    /** It may be replaced until the run begins. */
    public stage: Stage,
    private readonly host: StageHost,
    /** For the stage whose rows go to the caller. */
    private readonly results?: Results,
  ) {
    this.group = new TaskGroup(host.share);
  }

  /** No other run in the process has the same. */
  get groupId(): number {
    return this.group.id;
  }

  /** The outcomes by partition: all of them, or just the first that reach the stage's row limit. */
  run(): Promise<TaskOutcome[]> {
    const { partitions, rowLimit = Number.POSITIVE_INFINITY } = this.stage;
    // A job that has failed may still see an input end. It has given back what the code would claim.
    if (this.group.closed) return Promise.reject(GROUP_CLOSED);
    this.group.code = this.host.codeOf(this);
    return new Promise((resolve, reject) => {
      const outcomes: TaskOutcome[] = [];
      const ended = new Map<number, TaskOutcome | { error: unknown }>();
      let [next, rows] = [0, 0];
      const complete = () => outcomes.length === partitions || rows >= rowLimit;
      const advance = () => {
        for (let end = ended.get(outcomes.length); end && !complete(); end = ended.get(outcomes.length)) {
          if ('error' in end) return reject(end.error);
          ended.delete(outcomes.length);
          outcomes.push(end);
          rows += end.rowCount;
        }
        if (!complete()) return;
        this.tasksDone = partitions;
        resolve(outcomes);
      };
      const runInTurn = async () => {
        while (next < partitions && !complete() && !this.group.closed) {
          const partition = next++;
          try {
            ended.set(partition, await this.runTask(partition));
            this.tasksDone = Math.min(this.tasksDone + 1, partitions);
          } catch (error) {
            // The partitions before this one may fill the row limit, or hold a fault that comes earlier in the files.
            const isInFile = error instanceof PartwiseError && error.file !== undefined;
            if (rowLimit === Number.POSITIVE_INFINITY && !isInFile) return reject(error);
            ended.set(partition, { error });
            next = partitions;
          }
          advance();
          this.host.taskEnded();
        }
      };
      advance();
      for (let i = 0; i < Math.min(this.host.window, partitions); i++) runInTurn();
    });
  }

  /** Resolves when none of the stage's tasks is running. */
  close(): Promise<void> {
    this.closing ??= this.host.scheduler.close(this.group);
    return this.closing;
  }

  private async runTask(partition: number): Promise<TaskOutcome> {
    const { stage } = this;
    await this.results?.room(partition);
    const inputs = await this.host.inputsOf(stage, partition);
    let [skipRows, strikes] = [0, 0];
    for (let attempt = 1; ; attempt++) {
      const record = new TaskRecord(partition, attempt);
      this.records.push(record);
      try {
        return await this.attempt({ kind: 'partition', partition, ...inputs, skipRows }, record);
      } catch (error) {
        if (checkRetry(error, strikes, `Task ${partition} of stage ${stage.id}`)) {
          strikes++;
          this.workersLost++;
        }
        skipRows = this.results?.restart(partition) ?? 0;
        if (skipRows > 0 && (record.counters.spilledBytes || !isRepeatable(stage))) throw cannotResume();
      } finally {
        record.live = undefined;
      }
    }
  }

  private async attempt(work: PartitionWork, record: TaskRecord): Promise<TaskOutcome> {
    const { partition } = work;
    const order = this.stage.id * 2 ** 32 + partition;
    const task = new ScheduledTask(this.group, work, order, (step, thread) => record.addStep(step, thread.number));
    record.live = task;
    for (;;) {
      const { chunks, outcome, counters } = await this.host.scheduler.step(task);
      if (work.skipRows > 0 && counters.spilledBytes) throw cannotResume();
      this.results?.add(partition, chunks, outcome !== undefined);
      if (outcome) return outcome;
      await this.results?.room(partition);
    }
  }
}

const cannotResume = () =>
  new PartwiseError(
    'WORKER_FAILED',
    'A worker died after some of its rows were handed out, and a second run might give them in another order. ' +
      'Run the query again, or use write or toArrow, which can start such a task over.',
  );
