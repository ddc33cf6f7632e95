import { exactInt32, exactInt64, wrapInt32, wrapInt64 } from '#planner/literals/long-math';
import type { CalendarInterval } from '#planner/literals/time/format-interval';
import type { Call } from '#planner/plan/expression';
import { addLong, subtractLong } from '#planner/types/value';
import type { Emitter } from '../../emit/emitter.js';
import { invoke } from '../../emit/kernel.js';
import type { Operand } from '../../emit/operand.js';

/** The sum, difference or negative of calendar intervals, part by part. */
export function calendarArithmetic(g: Emitter, call: Call, args: readonly string[]): Operand {
  const combine = call.name === '+' ? addLong : subtractLong;
  const [int32, int64] = call.mode === 'legacy' ? [wrapInt32, wrapInt64] : [exactInt32, exactInt64];
  const compute = (a: CalendarInterval, b: CalendarInterval) => [
    int32(combine(a[0], b[0])),
    int32(combine(a[1], b[1])),
    int64(combine(a[2], b[2])),
  ];
  return invoke(g, call, compute, args.length === 1 ? [g.constant([0, 0, 0]), ...args] : args);
}
