import { internalError } from '#planner/errors';
import { failureData } from './failure.js';
import type { Chunk, Reply, TaskOutcome } from './messages.js';
import type { StepControl } from './step-control.js';

/** Lets a thread that has other duties attend to them. It returns nothing when that can wait. */
export type Breathe = () => Promise<void> | undefined;

/** Runs a task's body a step at a time. The body is an ordinary async function, which pauses by awaiting. */
export class SteppedTask {
  counters: Readonly<Record<string, number>> = {};
  examples: Readonly<Record<string, readonly string[]>> = {};
  private current?: { control: StepControl; start: number; end(reply: Reply): void };
  private paused?: { since: number; resume(): void; abandon(error: Error): void };
  private running?: Promise<void>;
  private pausedMs = 0;
  private chunks: Chunk[] = [];
  private chunkBytes = 0;
  private deliverBy = Number.POSITIVE_INFINITY;

  constructor(
    private readonly body: (task: SteppedTask) => Promise<TaskOutcome>,
    private readonly breathe?: Breathe,
  ) {}

  step(control: StepControl): Promise<Reply> {
    return new Promise((end) => {
      const { paused } = this;
      this.current = { control, start: performance.now(), end };
      this.paused = undefined;
      if (paused) {
        this.pausedMs += this.current.start - paused.since;
        paused.resume();
      } else {
        this.running = this.body(this).then(
          (outcome) => this.endStep(outcome),
          (error) => this.current?.end({ kind: 'failed', error: failureData(error) }),
        );
      }
    });
  }

  /** Unwinds a paused body, so that it releases what it holds. */
  async abandon(): Promise<void> {
    this.paused?.abandon(internalError('The task was abandoned.'));
    await this.running;
  }

  now(): number {
    return performance.now() - this.pausedMs;
  }

  checkpoint(): Promise<void> | undefined {
    const control = this.current?.control;
    control?.report(this.counters.rowsRead ?? 0, this.counters.bytesRead ?? 0);
    const overdue = this.chunks.length > 0 && performance.now() > this.deliverBy;
    return overdue || control?.pauseRequested ? this.pause() : this.breathe?.();
  }

  /** Adds rows to the step's reply, and ends the step when that is full. */
  emit(chunk: Chunk, { stepBytes, stepMs }: { stepBytes: number; stepMs: number }): Promise<void> | undefined {
    this.chunks.push(chunk);
    this.chunkBytes += chunk.bytes.length;
    this.deliverBy = (this.current?.start ?? 0) + stepMs;
    return this.chunkBytes >= stepBytes ? this.pause() : this.checkpoint();
  }

  private pause(): Promise<void> {
    return new Promise((resume, abandon) => {
      this.paused = { since: performance.now(), resume, abandon };
      this.endStep();
    });
  }

  private endStep(outcome?: TaskOutcome): void {
    const { current, chunks } = this;
    if (!current) return;
    this.current = undefined;
    this.chunks = [];
    this.chunkBytes = 0;
    const [start, end] = [performance.timeOrigin + current.start, performance.timeOrigin + performance.now()];
    current.end({
      kind: 'ran',
      start,
      end,
      chunks,
      counters: { ...this.counters },
      examples: { ...this.examples },
      outcome,
    });
  }
}
