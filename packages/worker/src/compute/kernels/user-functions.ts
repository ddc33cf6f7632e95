import { inspect, types } from 'node:util';
import { PartwiseError } from '#planner/errors';
import { type UserFunction, userFunctionOf } from '#planner/functions/user-function';
import type { Value } from '#planner/types/value';
import { fromJavaScript, WrongValue } from '../../values/from-javascript.js';
import { toJavaScript } from '../../values/to-javascript.js';
import { boxedWithNulls } from '../emit/kernel.js';

type Implementation = (...args: unknown[]) => unknown;

/** The modules that this thread has imported, by URL. */
const modules = new Map<string, Record<string, unknown>>();

/** Generated code cannot wait, so a task imports its functions before it starts. */
export async function loadUserFunction({ name, module, export: exported }: UserFunction): Promise<void> {
  const failure = (reason: string, cause?: unknown) =>
    new PartwiseError('CANNOT_LOAD_FUNCTION_CLASS', `Cannot load the function ${name}: ${reason}`, { cause });
  const exports = await import(module).catch((cause) => {
    throw failure(`importing ${module} failed with ${describe(cause)}`, cause);
  });
  modules.set(module, exports);
  if (typeof exports[exported] === 'function') return;
  const others = Object.keys(exports).filter((key) => typeof exports[key] === 'function');
  throw failure(`${module} exports no function '${exported}'. It has: ${others.join(', ') || 'none'}.`);
}

export const userFunctionKernel = boxedWithNulls((call) => {
  const target = userFunctionOf(call) as UserFunction;
  const implementation = modules.get(target.module)?.[target.export] as Implementation | undefined;
  if (!implementation) {
    // The optimizer takes this as a sign to leave the call to the workers.
    const reason = `A constant cannot call ${target.name}, which runs only on the workers.`;
    throw new PartwiseError('DATATYPE_MISMATCH.NON_FOLDABLE_INPUT', reason, { origin: call.origin });
  }
  const converters = call.args.map(({ type }) => toJavaScript(type, 'either'));
  const read = fromJavaScript(call.type, true, call.timeZone);
  const converted = converters.some(Boolean);
  return (...args: Value[]) => {
    const given = converted ? args.map((value, i) => (converters[i] ? converters[i](value) : value)) : args;
    let result: unknown;
    try {
      result = implementation(...given);
      return read(result);
    } catch (error) {
      throw error instanceof WrongValue ? wrongResult(target, error, result) : thrown(target, error);
    }
  };
});

const describe = (error: unknown) => (types.isNativeError(error) ? `${error.name}: ${error.message}` : inspect(error));

const thrown = ({ name }: UserFunction, cause: unknown) =>
  new PartwiseError('FAILED_EXECUTE_UDF', `The function ${name} threw ${describe(cause)}${ownFrames(cause)}`, {
    cause,
  });

/** As scripts/bundle/load.cjs names them. */
const ENGINE_SCRIPTS = 'partwise/dist/engine/';

/** The stack's lines down to where the engine called the function. */
function ownFrames(error: unknown): string {
  const frames = (types.isNativeError(error) && String(error.stack).match(/\n {4}at .*/g)) || [];
  const engine = frames.findIndex((frame) => frame.includes(ENGINE_SCRIPTS));
  return frames
    .slice(0, engine < 0 ? undefined : engine)
    .join('')
    .replaceAll(/data:[^:]*/g, 'udf');
}

function wrongResult({ name }: UserFunction, { path, message }: WrongValue, result: unknown): PartwiseError {
  // Its rejection would otherwise take the worker down.
  if (types.isPromise(result)) result.catch(() => {});
  const reason = types.isPromise(result)
    ? `The function ${name} returned a promise, but must be synchronous.`
    : `The function ${name} returned a value of the wrong type: ${path && `at result${path}, `}${message}.`;
  return new PartwiseError('INVALID_EXTERNAL_TYPE', reason);
}
