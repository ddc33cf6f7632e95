// What a scheduler needs to run tasks, on the pool or on its own thread, and what planning runs in place.
export { evaluateConstant } from '../compute/evaluator.js';
export { forPartition, type MapOutput } from '../exchange/map-output.js';
export { type PageGrant, SharedPages } from '../memory/shared-pages.js';
export { exchangeLimit, type MemoryOptions, threadLimit } from '../memory/task-memory.js';
export { MAX_EXAMPLES } from '../memory/task-scope.js';
export { asPartwiseError } from '../task/failure.js';
export type * from '../task/messages.js';
export { StepControl } from '../task/step-control.js';
export { TaskRunner } from '../task/task-runner.js';
