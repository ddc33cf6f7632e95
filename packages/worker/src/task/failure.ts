import { type ErrorData, internalError, PartwiseError } from '#planner/errors';
import { tooComplex } from '#planner/limits';

/** Whatever was thrown, as the error that a user sees. */
export function asPartwiseError(error: unknown): PartwiseError {
  if (error instanceof PartwiseError) return error;
  const message = error instanceof Error ? error.message : String(error);
  if (/Maximum call stack size/.test(message))
    return tooComplex('The query or one of its values is nested too deeply.');
  if (/allocation failed|could not allocate|Invalid (typed array|array buffer|array|string) length/i.test(message)) {
    return new PartwiseError('UNABLE_TO_ACQUIRE_MEMORY', `A value is too large to hold: ${message}.`, { cause: error });
  }
  return internalError(message, error);
}

/** The error as data that can cross threads, which not every cause can. */
export function failureData(error: unknown): ErrorData {
  const { data } = asPartwiseError(error);
  try {
    structuredClone(data.context.cause);
    return data;
  } catch {
    return { ...data, context: { ...data.context, cause: undefined } };
  }
}
