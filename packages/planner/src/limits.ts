import { type Origin, PartwiseError } from './errors.js';

/** Characters in one SQL text. */
export const MAX_QUERY_LENGTH = 4_000_000;

/** Levels of parentheses, calls, subqueries and types inside one another in SQL text. */
export const MAX_SYNTAX_DEPTH = 200;

/** Levels of a parsed plan and its expressions together, so that recursive passes stay within the stack. */
export const MAX_TREE_DEPTH = 500;

/** Plan and expression nodes in one parsed statement, counting a repeated one each time. */
export const MAX_TREE_NODES = 2_000_000;

/** Sets that one GROUP BY expands to: a CUBE of 12 keys. */
export const MAX_GROUPING_SETS = 4096;

export const tooComplex = (reason: string, origin?: Origin) =>
  new PartwiseError('FAILED_TO_PARSE_TOO_COMPLEX', reason, { origin });

/** Nodes of a plan with every view and CTE written out at each use, which can double it at each level. */
export const MAX_PLAN_NODES = 100_000;

/** Columns of all the nodes that such a plan has more than once, counted at each repeat. */
export const MAX_REPEATED_COLUMNS = 500_000;

/** Runs a pass that recurses as deeply as a plan nests, which chains of views and DataFrames do without bound. */
export function withinStack<Result>(pass: () => Result): Result {
  try {
    return pass();
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes('call stack')) throw error;
    throw tooComplex('The query is nested too deeply. Write a step of it to a file, or cache it.');
  }
}

/** Visits to nodes and columns in one pass of the planner. A few for each of the most nodes that a text can hold. */
const MAX_PASS_STEPS = 20_000_000;
const STEPS_PER_CHECK = 20_000;

let steps = 0;
let nextCheck = Infinity;
let checkPass = () => {};

/** The walks of plans and expressions report their work here, so that no rule can hold the thread for long. */
export function countSteps(count: number): void {
  if (nextCheck === Infinity) return;
  steps += count;
  if (steps < nextCheck) return;
  nextCheck = steps + STEPS_PER_CHECK;
  checkPass();
}

/** Runs one pass of the planner. `interrupt` is called every few milliseconds, and may throw to end it. */
export function withinSteps<Result>(pass: () => Result, interrupt: () => void): Result {
  [steps, nextCheck] = [0, STEPS_PER_CHECK];
  checkPass = () => {
    interrupt();
    if (steps > MAX_PASS_STEPS)
      throw tooComplex('The query would take too long to plan. Write a step of it to a file, or cache it.');
  };
  try {
    const result = withinStack(pass);
    // The pass may have taken an earlier refusal for the fault of something that it only tried.
    checkPass();
    return result;
  } finally {
    [nextCheck, checkPass] = [Infinity, () => {}];
  }
}

/** Types inside the type of one expression. `struct(x, x)` doubles them at each step, in a few characters. */
export const MAX_TYPE_NODES = 100_000;

/**
 * Elements in one array that a function generates, counting those of the arrays inside it. As numbers, they fit a
 * worker's smallest heap.
 */
export const MAX_ARRAY_LENGTH = 25_000_000;

/** Bytes in one string or binary value that a function generates. */
export const MAX_STRING_BYTES = 256 * 1024 * 1024;

/** Times that one task may take its worker down with it before its job fails. */
export const MAX_TASK_ATTEMPTS = 3;
