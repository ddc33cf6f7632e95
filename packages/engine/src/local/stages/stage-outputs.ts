import { rmSync } from 'node:fs';
import { internalError } from '#planner/errors';
import type { Stage } from '#planner/physical/physical-plan';
import { exchangePartitionsOf } from '#planner/physical/task-inputs';
import { forPartition, type MapOutput } from '#worker/entry/tasks';

/** What the stages of one run have written for their exchanges, for as long as it may be read. */
export class StageOutputs {
  private readonly outputs = new Map<number, readonly MapOutput[]>();

  add(stageId: number, outputs: readonly MapOutput[]): void {
    this.outputs.set(stageId, outputs);
  }

  /** A byte for each row, so that rows without columns count too. */
  readonly bytesOf = (stageId: number) => this.of(stageId).reduce((sum, { rows, bytes }) => sum + rows + bytes, 0);

  /** What one task reads, by the stage that wrote it. */
  readBy(stage: Stage, task: number): Map<number, readonly MapOutput[]> {
    const read = new Map<number, readonly MapOutput[]>();
    for (const { exchange, partition } of exchangePartitionsOf(stage, task)) {
      const whole = this.of(exchange.stageId);
      read.set(exchange.stageId, read.has(exchange.stageId) ? whole : forPartition(whole, exchange, partition));
    }
    return read;
  }

  remove(stageId: number): void {
    for (const { path } of this.outputs.get(stageId) ?? []) if (path) rmSync(path, { force: true });
    this.outputs.delete(stageId);
  }

  private of(stageId: number): readonly MapOutput[] {
    const outputs = this.outputs.get(stageId);
    if (!outputs) throw internalError('A task outlived its input.');
    return outputs;
  }
}
