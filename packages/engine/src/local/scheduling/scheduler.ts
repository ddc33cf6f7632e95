import { errorFromData, PartwiseError } from '#planner/errors';
import type { Reply, StepResult } from '#worker/entry/tasks';
import { StepControl } from '#worker/entry/tasks';
import { EndedGroups } from './ended-groups.js';
import { GROUP_CLOSED, type ScheduledTask, type TaskGroup, WorkerLost } from './scheduled-task.js';
import type { Thread, ThreadListener } from './threads.js';

/** How often running steps are asked to give way to more deserving ones. */
const TICK_MS = 20;
/** How long a step of a closed group has to reach a checkpoint before its worker is killed. */
const GRACE_MS = 400;

interface Step {
  readonly task: ScheduledTask;
  resolve(result: StepResult): void;
  reject(error: unknown): void;
}

interface SentStep extends Step {
  readonly control: StepControl;
  /** Set when its group has closed. */
  stopping?: { readonly since: number; stopped(): void };
}

const servedMs = ({ task }: Step) => task.group.share.servedMs ?? 0;
const byMerit = (a: Step, b: Step) =>
  a.task.group.share === b.task.group.share ? a.task.order - b.task.order : servedMs(a) - servedMs(b);

/**
 * Shares threads fairly among jobs. Each thread is sent one step beyond the one that it runs, so that it never waits
 * for the main thread; that step can be taken back until it starts.
 */
export class Scheduler implements ThreadListener {
  private waiting: Step[] = [];
  /** Each live thread's steps, the running one first. */
  private readonly sent = new Map<Thread, SentStep[]>();
  private readonly killed = new WeakSet<Thread>();
  private readonly ended = new EndedGroups((thread) => this.sent.has(thread));
  private failure: PartwiseError | undefined;
  /** The time served to the job last picked. A job that is new, or was idle, starts from here. */
  private clock = 0;
  /** Runs while there is work, and keeps the process alive for just that long. */
  private ticker: NodeJS.Timeout | undefined;

  constructor(private readonly stepsPerThread: number) {}

  /** Runs the task until it ends or has rows to hand over. */
  step(task: ScheduledTask): Promise<StepResult> {
    return new Promise((resolve, reject) => {
      if (this.failure || task.group.closed) return reject(this.failure ?? GROUP_CLOSED);
      if (task.thread && !this.sent.has(task.thread)) return reject(new WorkerLost('The worker is gone.', false));
      task.group.share.servedMs = Math.max(task.group.share.servedMs ?? 0, this.clock);
      this.waiting.push({ task, resolve, reject });
      this.dispatch();
    });
  }

  /** Refuses the group's steps. When this resolves, none of its tasks is running. */
  async close(group: TaskGroup): Promise<void> {
    group.closed = true;
    const running: Promise<void>[] = [];
    for (const steps of this.sent.values()) {
      for (const step of steps.filter(({ task }) => task.group === group)) {
        if (this.withdraw(step, steps)) continue;
        step.control.requestPause();
        running.push(new Promise((stopped) => (step.stopping = { since: performance.now(), stopped })));
      }
    }
    this.refuse(({ task }) => task.group === group, GROUP_CLOSED);
    this.ended.add(group);
    this.dispatch();
    await Promise.all(running);
  }

  added(thread: Thread): void {
    this.sent.set(thread, []);
    this.dispatch();
  }

  lost(thread: Thread, cause: unknown): void {
    const steps = this.sent.get(thread) ?? [];
    this.sent.delete(thread);
    // A worker that dies before any step starts is held against the first, or a broken one would be retried for ever.
    const suspect = this.killed.has(thread)
      ? undefined
      : (steps.findLast(({ control }) => control.started) ?? steps[0]);
    for (const step of steps) {
      step.stopping?.stopped();
      step.reject(new WorkerLost(cause, step === suspect));
    }
    this.refuse(({ task }) => task.thread === thread, new WorkerLost(cause, false));
    this.dispatch();
  }

  broken(cause: unknown): void {
    const reason = `No worker thread can start: ${cause instanceof Error ? cause.message : cause}`;
    this.failure = cause instanceof PartwiseError ? cause : new PartwiseError('WORKER_FAILED', reason, { cause });
    this.refuse(() => true, this.failure);
    this.dispatch();
  }

  private refuse(test: (step: Step) => boolean, error: Error): void {
    for (const step of this.waiting) if (test(step)) step.reject(error);
    this.waiting = this.waiting.filter((step) => !test(step));
  }

  private withdraw(step: SentStep, steps: SentStep[]): boolean {
    if (!step.control.withdraw()) return false;
    steps.splice(steps.indexOf(step), 1);
    this.waiting.push(step);
    return true;
  }

  private bestFor(thread: Thread): Step | undefined {
    let best: Step | undefined;
    for (const step of this.waiting) {
      if ((step.task.thread ?? thread) === thread && (!best || byMerit(step, best) < 0)) best = step;
    }
    return best;
  }

  /** Takes back a task that is queued behind another, for a thread that has nothing to do. */
  private steal(): Step | undefined {
    for (const steps of this.sent.values()) {
      const queued = steps[1];
      if (queued && !queued.task.thread && this.withdraw(queued, steps)) return queued;
    }
    return undefined;
  }

  private dispatch(): void {
    for (let depth = 0; depth < this.stepsPerThread; depth++) {
      for (const [thread, steps] of this.sent) {
        if (steps.length > depth || this.killed.has(thread)) continue;
        const step = this.bestFor(thread) ?? (depth === 0 ? this.steal() : undefined);
        // Nothing queues behind a step that is giving way: the step that it gives way to is picked when it has.
        if (step && !steps[0]?.control.pauseRequested) this.send(step, thread, steps);
      }
    }
    const busy = this.waiting.length > 0 || [...this.sent.values()].some((steps) => steps.length > 0);
    if (busy) this.ticker ??= setInterval(() => this.tick(), TICK_MS);
    else {
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
  }

  private send(waiting: Step, thread: Thread, steps: SentStep[]): void {
    this.waiting.splice(this.waiting.indexOf(waiting), 1);
    const step: SentStep = { ...waiting, control: new StepControl() };
    const { task, control } = step;
    const { group } = task;
    steps.push(step);
    task.control = control;
    this.clock = Math.max(this.clock, servedMs(step));
    const code = group.threads.has(thread) ? undefined : group.code;
    group.threads.add(thread);
    const work = task.thread ? undefined : task.work;
    const forget = this.ended.takeFor(thread);
    thread.send({ kind: 'step', forget, groupId: group.id, taskId: task.id, control: control.buffer, code, work }).then(
      (reply) => this.finish(step, thread, reply),
      (error) => {
        // Had the worker died, `lost` would have settled the step by now: the request could not be sent.
        if (this.remove(step, thread)) step.reject(error);
        this.dispatch();
      },
    );
  }

  private remove(step: SentStep, thread: Thread): boolean {
    const steps = this.sent.get(thread) ?? [];
    if (!steps.includes(step)) return false;
    steps.splice(steps.indexOf(step), 1);
    step.stopping?.stopped();
    return true;
  }

  private finish(step: SentStep, thread: Thread, reply: Reply): void {
    if (reply.kind === 'skipped' || !this.remove(step, thread)) return;
    const { task } = step;
    if (reply.kind === 'ran') task.onStep(reply, thread);
    if (task.group.closed) step.reject(GROUP_CLOSED);
    else if (reply.kind === 'failed') step.reject(errorFromData(reply.error));
    else {
      task.thread = thread;
      task.group.share.servedMs = servedMs(step) + reply.end - reply.start;
      if (reply.outcome || reply.chunks.length > 0) step.resolve(reply);
      else this.waiting.push(step);
    }
    this.dispatch();
  }

  private tick(): void {
    for (const [thread, steps] of this.sent) {
      const [running, queued] = steps;
      if (!running) continue;
      if (running.stopping && performance.now() - running.stopping.since > GRACE_MS && !this.killed.has(thread)) {
        this.killed.add(thread);
        thread.kill();
      }
      const rivals = [this.bestFor(thread), queued].filter((step) => step !== undefined);
      const { share } = running.task.group;
      if (!rivals.some((rival) => rival.task.group.share !== share || byMerit(rival, running) < 0)) continue;
      if (queued) this.withdraw(queued, steps);
      running.control.requestPause();
    }
    this.dispatch();
  }
}
