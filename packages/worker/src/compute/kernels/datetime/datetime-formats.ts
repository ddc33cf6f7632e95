import { PartwiseError } from '#planner/errors';
import type { datetimeFormatFunctions } from '#planner/functions/datetime/datetime-formats';
import { zoneOf } from '#planner/literals/time/zone';
import type { Call, Expression } from '#planner/plan/expression';
import type { Long } from '#planner/types/value';
import { decodeUtf8 } from '../../../columns/utf8.js';
import { FixedLayout } from '../../../values/time/fixed-layout.js';
import { patternFormatter } from '../../../values/time/format-pattern.js';
import { patternParser } from '../../../values/time/parse-pattern.js';
import { readPattern } from '../../../values/time/pattern.js';
import { boxed, bytewise, inline, type Kernel, type KernelsOf } from '../../emit/kernel.js';
import { literalOperand, valueCode } from '../../emit/operand.js';
import { timestampWriter, writtenText } from '../cast/to-string.js';
import { fail } from '../checked.js';
import { perArgument } from '../per-argument.js';
import { zoneFor } from './timestamps.js';

function fixedPattern(argument: Expression) {
  if (argument.kind !== 'literal' || typeof argument.value !== 'string') return undefined;
  const layout = FixedLayout.of(readPattern(argument.value, 'format'));
  return layout && { layout, pattern: argument.value };
}

function parserOf(call: Call): (text: string, pattern: string) => Long | null {
  const kind = call.type.kind === 'timestamp' ? 'timestamp' : 'timestamp_ntz';
  const compiled = perArgument(call.args[1], (pattern: string) => patternParser(pattern, kind, call.timeZone));
  const invalid = (text: string, pattern: string) =>
    new PartwiseError('CANNOT_PARSE_TIMESTAMP', `'${text}' is not a valid time in the pattern '${pattern}'.`);
  return (text, pattern) => compiled(pattern)(text) ?? fail(call, () => invalid(text, pattern));
}

const parsing: Kernel = {
  emit(call, g) {
    if (call.args[0].kind === 'literal' && call.args[0].value === null) return literalOperand(call.type, null);
    const parse = parserOf(call);
    const fixed = fixedPattern(call.args[1]);
    // A bad pattern raises even in a `try_` function.
    const raising = { ...call, mode: 'ansi' } as const;
    if (!fixed) return boxed(() => parse).emit(raising, g);
    const { layout, pattern } = fixed;
    const zone = zoneFor(call);
    return bytewise(() => (bytes: Uint8Array, start: number, end: number) => {
      const local = layout.read(bytes, start, end);
      return local === null ? parse(decodeUtf8(bytes, start, end), pattern) : zone.toInstant(local);
    }).emit(raising, g);
  },
};

const formatting: Kernel = {
  emit(call, g) {
    const { args, type, timeZone } = call;
    const formatterOf = perArgument(args[1], (pattern: string) => patternFormatter(pattern, 'timestamp', timeZone));
    const fixed = fixedPattern(args[1]);
    if (!fixed) return boxed(() => (instant: Long, pattern: string) => formatterOf(pattern)(instant)).emit(call, g);
    const writer = timestampWriter(fixed.layout, zoneOf(timeZone));
    return g.strict([args[0]], type, ([instant]) =>
      writtenText(g, valueCode(g, instant), writer, formatterOf(fixed.pattern)),
    );
  },
};

export const datetimeFormatKernels: KernelsOf<typeof datetimeFormatFunctions> = {
  date_format: formatting,
  parse_timestamp: parsing,
  parse_timestamp_ntz: parsing,
  retype_timestamp: inline(([micros]) => micros),
};
