const [QUEUED, STARTED, PAUSING, WITHDRAWN] = [0, 1, 2, 3];

/** The shared memory through which the scheduler reaches a step whose thread is too busy to read messages. */
export class StepControl {
  private readonly state: Int32Array;
  /** Rows and bytes that the task has read. Only the step writes them. */
  private readonly figures: Float64Array;

  constructor(readonly buffer = new SharedArrayBuffer(24)) {
    this.state = new Int32Array(buffer, 0, 1);
    this.figures = new Float64Array(buffer, 8, 2);
  }

  /** Of `start` on the thread and `withdraw` in the scheduler, exactly one succeeds. */
  start(): boolean {
    return Atomics.compareExchange(this.state, 0, QUEUED, STARTED) === QUEUED;
  }

  withdraw(): boolean {
    return Atomics.compareExchange(this.state, 0, QUEUED, WITHDRAWN) === QUEUED;
  }

  requestPause(): void {
    Atomics.compareExchange(this.state, 0, STARTED, PAUSING);
  }

  get started(): boolean {
    const state = Atomics.load(this.state, 0);
    return state === STARTED || state === PAUSING;
  }

  get pauseRequested(): boolean {
    return Atomics.load(this.state, 0) === PAUSING;
  }

  report(rowsRead: number, bytesRead: number): void {
    this.figures[0] = rowsRead;
    this.figures[1] = bytesRead;
  }

  get progress(): { rowsRead: number; bytesRead: number } {
    return { rowsRead: this.figures[0], bytesRead: this.figures[1] };
  }
}
