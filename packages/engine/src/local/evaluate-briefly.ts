import { createContext, Script } from 'node:vm';
import { PartwiseError } from '#planner/errors';
import type { Expression } from '#planner/plan/expression';
import type { Value } from '#planner/types/value';
import { evaluateConstant } from '#worker/entry/tasks';
import { isBriefConstant } from './brief-work.js';

const TIME_LIMIT_MS = 250;

let runGuarded: ((work: () => Value) => Value) | undefined;

/**
 * Planning evaluates constants on the main thread, which a regular expression could hold for ever. Only `vm` can
 * interrupt one. The optimizer leaves a constant that fails to the workers, where the job's own time-out applies.
 */
export function briefEvaluator(): (expression: Expression) => Value {
  // The optimizer meets a constant more than once, and then its parts: one time-out is all that a query gets.
  let timedOut = false;
  return (expression) => {
    if (isBriefConstant(expression)) return evaluateConstant(expression);
    runGuarded ??= guard();
    try {
      if (!timedOut) return runGuarded(() => evaluateConstant(expression));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      timedOut = true;
    }
    throw new PartwiseError('CONSTANT_TOO_SLOW', `A constant took more than ${TIME_LIMIT_MS} ms to evaluate.`);
  };
}

function guard() {
  const script = new Script('work()');
  const context = createContext({});
  return (work: () => Value): Value => {
    context.work = work;
    return script.runInContext(context, { timeout: TIME_LIMIT_MS });
  };
}
