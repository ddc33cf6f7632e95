import { PartwiseError } from '#planner/errors';

/** For a path that goes to Spark as it was written. */
export function requireWholePath(path: string): void {
  if (/^(?:\/|[a-z][a-z\d+.-]*:)/i.test(path)) return;
  const reason = `Spark would not look for ${path} in this working folder. Give the whole path.`;
  throw new PartwiseError('INVALID_PARAMETER_VALUE', reason);
}
