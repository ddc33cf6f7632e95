import { PartwiseError } from '#planner/errors';
import { MAX_ARRAY_LENGTH, MAX_STRING_BYTES } from '#planner/limits';
import type { Long } from '#planner/types/value';

/** Gives the length back as a number, once it is known to be allowed. */
export function checkArrayLength(length: Long, functionName: string): number {
  if (length <= MAX_ARRAY_LENGTH) return Number(length);
  const reason = `${functionName} would make an array of ${length} elements. The limit is ${MAX_ARRAY_LENGTH}.`;
  throw new PartwiseError('COLLECTION_SIZE_LIMIT_EXCEEDED.FUNCTION', reason);
}

export function checkStringSize(size: number): void {
  if (size <= MAX_STRING_BYTES) return;
  const reason = `The result would be a string of at least ${size} bytes. The limit is ${MAX_STRING_BYTES}.`;
  throw new PartwiseError('STRING_SIZE_LIMIT_EXCEEDED', reason);
}
