import { nodesOf } from '#planner/analysis/bind-names';
import type { UnresolvedPlan } from '#planner/plan/unresolved-plan';
import { asPartwiseError } from '#worker/entry/tasks';
import type { JobControl } from '../backend/backend.js';
import type { JobRecorder } from '../backend/job-recorder.js';
import type { Action, JobRunner } from '../jobs/job-runner.js';
import type { Catalog } from './catalog.js';

/**
 * The plan of a statement's result, or the work that gives it. Later statements and actions wait for that work, so it
 * runs its own queries on the back end and never as actions.
 */
export type Outcome = UnresolvedPlan | Action<UnresolvedPlan>;

/** A statement that has not ended. */
interface Pending {
  readonly controller: AbortController;
  /** Those of the actions on its result, which show its progress as their own. */
  readonly watchers: Set<JobRecorder>;
  isRunning?: boolean;
}

/** Gives statements their effects in the order of their calls. While none is under way, nothing waits. */
export class StatementQueue {
  private readonly steps: (() => unknown)[] = [];
  private draining: Promise<void> | undefined;
  /** By the node that stands for the result. */
  private readonly pending = new Map<UnresolvedPlan, Pending>();
  /** The errors that no action has reported. */
  private readonly unseen = new Set<unknown>();

  constructor(
    private readonly catalog: Catalog,
    private readonly runner: JobRunner,
  ) {}

  /** The plan of the result. If that must wait, it is a copy of `standIn`, which is overwritten when the time comes. */
  add(start: () => Outcome, standIn: UnresolvedPlan = { kind: 'oneRow' }): UnresolvedPlan {
    const begun = this.draining ? undefined : start();
    if (typeof begun === 'object') return begun;
    const node = { ...standIn };
    const statement = { controller: new AbortController(), watchers: new Set<JobRecorder>() };
    this.pending.set(node, statement);
    this.append(async () => {
      const { signal } = statement.controller;
      try {
        const outcome = begun ?? start();
        this.catalog.overwrite(node, typeof outcome === 'object' ? outcome : await this.run(statement, outcome));
      } catch (error) {
        const failure = asPartwiseError(error);
        // The action that cancelled it has said so.
        if (!signal.aborted) this.keep(failure);
        this.catalog.overwrite(node, this.raising(failure));
      }
      this.pending.delete(node);
    });
    return node;
  }

  /** Reads or changes the session's names once the statements before have ended. */
  inTurn<Result>(step: () => Result): Result | Promise<Result> {
    return this.draining ? new Promise((resolve) => this.append(() => resolve(step()))) : step();
  }

  /** Waits for an action's turn. Cancelling the action cancels the statements whose results it reads, and no others. */
  async wait<Result>(turn: Result | Promise<Result>, plan: UnresolvedPlan, control: JobControl): Promise<Result> {
    if (!(turn instanceof Promise)) return turn;
    const { signal, recorder } = control;
    const own = [...nodesOf(plan)].flatMap((node) => this.pending.get(node) ?? []);
    for (const { watchers } of own) watchers.add(recorder);
    return new Promise((resolve, reject) => {
      const stop = () => {
        for (const { controller } of own) controller.abort(signal.reason);
        if (!own.some(({ isRunning }) => isRunning)) reject(signal.reason);
      };
      turn.then(resolve).finally(() => signal.removeEventListener('abort', stop));
      if (signal.aborted) stop();
      else signal.addEventListener('abort', stop);
    });
  }

  /** Lets the statements end, closes the runner, and raises the first error that nobody has seen. */
  async close(): Promise<void> {
    while (this.draining) await this.draining;
    await this.runner.close();
    this.raiseUnseen();
  }

  private readonly raiseUnseen = () => {
    const errors = [...this.unseen];
    for (const error of errors) this.see(error);
    if (errors.length > 0) throw errors[0];
  };

  private see(error: unknown): void {
    this.unseen.delete(error);
    if (this.unseen.size === 0) process.off('beforeExit', this.raiseUnseen);
  }

  /** A program that neither sees the error nor closes its session fails as it exits. */
  private keep(error: unknown): void {
    if (this.unseen.add(error).size === 1) process.on('beforeExit', this.raiseUnseen);
  }

  private raising(error: unknown): UnresolvedPlan {
    return this.catalog.tableLater([], () => {
      this.see(error);
      throw error;
    });
  }

  private run(statement: Pending, work: Action<UnresolvedPlan>): Promise<UnresolvedPlan> {
    const { controller, watchers } = statement;
    statement.isRunning = true;
    let own: JobRecorder;
    const showProgress = () => {
      for (const watcher of watchers) {
        watcher.observation = own.observation;
        watcher.advanced();
      }
    };
    const job: Action<UnresolvedPlan> = async (backend, control) => {
      own = control.recorder;
      const result = await work(backend, control);
      if (result.kind === 'memory') this.catalog.warnOf(result.table, own.warnings());
      return result;
    };
    return this.runner.run(job, { signal: controller.signal, onProgress: showProgress });
  }

  private append(step: () => unknown): void {
    this.steps.push(step);
    this.draining ??= this.drain();
  }

  private async drain(): Promise<void> {
    // The first step must find `draining` set.
    await undefined;
    for (let step = this.steps.shift(); step; step = this.steps.shift()) await step();
    this.draining = undefined;
  }
}
