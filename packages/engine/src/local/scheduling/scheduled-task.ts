import type { StageCode, StepControl, StepResult, Work } from '#worker/entry/tasks';
import type { Thread } from './threads.js';

/** A job, as the scheduler sees it: the one that has had the least time goes first. */
export interface Share {
  servedMs?: number;
}

let lastId = 0;

/** Tasks that share their code and end together: a stage's, or a job's surveys. */
export class TaskGroup {
  readonly id = ++lastId;
  /** The threads that hold its code or its paused tasks. */
  readonly threads = new Set<Thread>();
  closed = false;
  /** A stage's, from when it starts. */
  code: StageCode | undefined;

  constructor(readonly share: Share) {}
}

/** One attempt at a piece of work. */
export class ScheduledTask {
  readonly id = ++lastId;
  /** Where it is, once it has begun. */
  thread?: Thread;
  /** Of its latest step. */
  control?: StepControl;

  constructor(
    readonly group: TaskGroup,
    readonly work: Work,
    /** Within a job, the lowest goes first. */
    readonly order: number,
    /** Hears of every step, also those that end only to give way. */
    readonly onStep: (result: StepResult, thread: Thread) => void,
  ) {}
}

/** The task's worker is gone, and the task with it. */
export class WorkerLost extends Error {
  constructor(
    cause: unknown,
    /** Whether this task was running, and so may be the reason. */
    readonly suspect: boolean,
  ) {
    super(cause instanceof Error ? cause.message : String(cause), { cause });
  }
}

/** What the steps of a closed group are refused with. */
export const GROUP_CLOSED = new Error('The task is no longer needed.');
