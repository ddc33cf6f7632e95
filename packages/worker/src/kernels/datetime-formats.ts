import { PartwiseError } from '#planner/errors';
import type { datetimeFormatFunctions } from '#planner/functions/datetime-formats';
import { patternFormatter } from '#planner/types/time/format-pattern';
import { patternParser } from '#planner/types/time/parse-pattern';
import type { Long } from '#planner/types/value';
import { boxed, inline, type Kernel, type KernelsOf } from '../codegen/kernel.js';
import { fail } from './checked.js';
import { perArgument } from './per-argument.js';

const parsing = (kind: 'timestamp' | 'timestamp_ntz'): Kernel => ({
  emit: (call, g) =>
    boxed(() => {
      const parserOf = perArgument(call.args[1], (pattern: string) => patternParser(pattern, kind, call.timeZone));
      return (text: string, pattern: string) =>
        parserOf(pattern)(text) ??
        fail(
          call,
          () =>
            new PartwiseError('CANNOT_PARSE_TIMESTAMP', `'${text}' is not a valid time in the pattern '${pattern}'.`),
        );
      // A bad pattern raises even in a `try_` function.
    }).emit({ ...call, mode: 'ansi' }, g),
});

export const datetimeFormatKernels: KernelsOf<typeof datetimeFormatFunctions> = {
  date_format: boxed(({ args, timeZone }) => {
    const formatterOf = perArgument(args[1], (pattern: string) => patternFormatter(pattern, 'timestamp', timeZone));
    return (instant: Long, pattern: string) => formatterOf(pattern)(instant);
  }),
  parse_timestamp: parsing('timestamp'),
  parse_timestamp_ntz: parsing('timestamp_ntz'),
  retype_timestamp: inline(([micros]) => micros),
};
