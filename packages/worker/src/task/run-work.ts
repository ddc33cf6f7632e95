import { internalError } from '#planner/errors';
import type { PhysicalPlan, PhysicalScan } from '#planner/physical/physical-plan';
import { operatorsOf } from '#planner/physical/walk-stage';
import { withinBytes } from '../columns/batch-size.js';
import type { Batches } from '../columns/column.js';
import { allocateShared, encodeBatch } from '../columns/encode-batch.js';
import { sliceBatch } from '../columns/slice.js';
import { loadUserFunction } from '../compute/kernels/user-functions.js';
import { writeExchange } from '../exchange/write-exchange.js';
import { TaskMemory } from '../memory/task-memory.js';
import { TaskScope } from '../memory/task-scope.js';
import { runOperator } from '../operators/run-operator.js';
import type { OperatorMetrics, TaskContext } from '../operators/task-context.js';
import { encoderOf } from '../storage/formats/registry.js';
import { readScan, runSurvey } from '../storage/tables/read-scan.js';
import type { ScanCondition } from '../storage/tables/sieve.js';
import type { Destination, PartitionWork, StageCode, TaskOutcome, Work } from './messages.js';
import { pace } from './pace.js';
import type { SteppedTask } from './stepped-task.js';

/** What a thread keeps for one stage. */
export interface LoadedStage {
  readonly code: StageCode;
  readonly shared: Map<string, unknown>;
  /** Closes when the stage is forgotten. */
  readonly lifetime: TaskScope;
}

/** One task, from start to end. */
export async function runWork(work: Work, loaded: LoadedStage | undefined, steps: SteppedTask): Promise<TaskOutcome> {
  if (work.kind === 'survey') {
    const scope = new TaskScope(0);
    try {
      return { rowCount: 0, findings: await runSurvey(work.survey, scope) };
    } finally {
      scope.close();
    }
  }
  if (!loaded) throw internalError('A task arrived before its stage.');
  for (const target of loaded.code.userFunctions) await loadUserFunction(target);
  const operators = loaded.code.measure ? operatorsOf(loaded.code.stage.root) : [];
  const metrics = new Map(operators.map((node) => [node, { rows: 0, ms: 0 }]));
  const task = new PartitionTask(work, loaded, steps, metrics);
  steps.counters = task.counters;
  steps.examples = task.examples;
  try {
    return { ...(await task.run()), operators: [...metrics.values()] };
  } finally {
    task.close();
  }
}

class PartitionTask extends TaskScope implements TaskContext {
  readonly memory: TaskMemory;

  constructor(
    private readonly work: PartitionWork,
    private readonly loaded: LoadedStage,
    private readonly steps: SteppedTask,
    private readonly metrics: ReadonlyMap<PhysicalPlan, OperatorMetrics>,
  ) {
    super(work.partition);
    this.simd = loaded.code.simd;
    this.memory = new TaskMemory(loaded.code.memory, this);
  }

  async run(): Promise<TaskOutcome> {
    const { stage, destination } = this.loaded.code;
    const batches = withinBytes(runOperator(stage.root, this), 2 * this.memory.batchBytes);
    if (destination.kind === 'caller') return { rowCount: await this.handOut(batches, destination) };
    if (destination.kind === 'files') {
      const { writePart } = await import('../storage/tables/write-part.js');
      const part = await writePart(destination.sink, batches, this, this.memory.limit);
      return { rowCount: part.rowCount, part };
    }
    if (!stage.partitioning) throw internalError('A stage that feeds an exchange has no partitioning.');
    const mapOutput = await writeExchange(batches, stage.partitioning, stage.root.output, this);
    return { rowCount: mapOutput.rows, mapOutput };
  }

  async *scan(scan: PhysicalScan, partition: number, conditions: readonly ScanCondition[]): Batches {
    const found = this.work.splits.find((each) => each.scanId === scan.scanId && each.partition === partition);
    if (!found) throw internalError(`The task was not given partition ${partition} of scan ${scan.scanId}.`);
    yield* readScan(scan, found.split, this, conditions);
  }

  mapOutputs(stageId: number) {
    return this.work.mapOutputs.get(stageId) ?? [];
  }

  checkpoint() {
    return this.steps.checkpoint();
  }

  get hasUserFunctions() {
    return this.loaded.code.userFunctions.length > 0;
  }

  paced(node: PhysicalPlan, input: Batches): Batches {
    return pace(node, input, this, this.loaded.code.userFunctions.length > 0);
  }

  metricsOf(node: PhysicalPlan) {
    return this.metrics.get(node);
  }

  now() {
    return this.steps.now();
  }

  async shared<Value>(key: string, make: (owner: TaskContext) => Promise<Value>): Promise<Value> {
    // Only finished values are shared: waiting for one whose maker is paused would hold the thread for ever.
    const { shared, lifetime } = this.loaded;
    if (shared.has(key)) return shared.get(key) as Value;
    const owner = new PartitionTask(this.work, this.loaded, this.steps, this.metrics);
    lifetime.defer(() => owner.close());
    const value = await make(owner);
    for (const [counter, amount] of Object.entries(owner.counters))
      this.count(counter, amount, owner.examples[counter]);
    shared.set(key, value);
    return value;
  }

  private async handOut(batches: Batches, destination: Extract<Destination, { kind: 'caller' }>): Promise<number> {
    const allocate = destination.shared ? allocateShared : allocateUnfilled;
    const encoder = destination.encoding && (await encoderOf(destination.encoding));
    let rowCount = 0;
    for await (const whole of batches) {
      const skipped = Math.max(0, this.work.skipRows - rowCount);
      rowCount += whole.length;
      if (skipped >= whole.length) continue;
      const batch = skipped > 0 ? sliceBatch(whole, skipped, whole.length) : whole;
      const bytes = encoder ? new Uint8Array(encoder.encode(batch)) : encodeBatch(batch, allocate);
      await this.steps.emit({ bytes, rowCount: batch.length }, destination);
    }
    return rowCount;
  }
}

const allocateUnfilled = (size: number) => new Uint8Array(Buffer.allocUnsafeSlow(size).buffer);
