import { internalError } from '#planner/errors';
import { TaskScope } from '../memory/task-scope.js';
import { failureData } from './failure.js';
import type { Reply, Request, StepRequest } from './messages.js';
import { type LoadedStage, runWork } from './run-work.js';
import { StepControl } from './step-control.js';
import { type Breathe, SteppedTask } from './stepped-task.js';

const SKIPPED: Reply = { kind: 'skipped' };

/** One thread's side of the scheduler: it answers requests one at a time, in order, and keeps the paused tasks. */
export class TaskRunner {
  private readonly stages = new Map<number, LoadedStage>();
  private readonly paused = new Map<number, { readonly groupId: number; readonly task: SteppedTask }>();
  private last: Promise<Reply> | undefined;

  constructor(private readonly breathe?: Breathe) {}

  handle(request: Request): Promise<Reply> {
    // The turn of the event loop lets the previous reply leave before this step takes the thread.
    const turn = this.last?.then(() => new Promise(setImmediate)) ?? Promise.resolve();
    const reply: Promise<Reply> = turn
      .then(() => this.forget(request.forget))
      .then(() => (request.kind === 'step' ? this.step(request) : SKIPPED))
      .catch((error): Reply => ({ kind: 'failed', error: failureData(error) }))
      .finally(() => {
        if (this.last === reply) this.last = undefined;
      });
    this.last = reply;
    return reply;
  }

  private async step({ groupId, taskId, code, work, control: buffer }: StepRequest): Promise<Reply> {
    if (code) this.stages.set(groupId, { code, shared: new Map(), lifetime: new TaskScope(0) });
    const control = new StepControl(buffer);
    if (!control.start()) return SKIPPED;
    const task = work
      ? new SteppedTask((steps) => runWork(work, this.stages.get(groupId), steps), this.breathe)
      : this.paused.get(taskId)?.task;
    if (!task) throw internalError('There is no paused task to resume.');
    this.paused.delete(taskId);
    const reply = await task.step(control);
    if (reply.kind === 'ran' && !reply.outcome) this.paused.set(taskId, { groupId, task });
    return reply;
  }

  private async forget(groupIds: readonly number[]): Promise<void> {
    for (const [taskId, { groupId, task }] of this.paused) {
      if (!groupIds.includes(groupId)) continue;
      this.paused.delete(taskId);
      await task.abandon();
    }
    for (const groupId of groupIds) {
      this.stages.get(groupId)?.lifetime.close();
      this.stages.delete(groupId);
    }
  }
}
