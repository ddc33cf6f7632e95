// Spark 2 and Hive counted the days before 15 October 1582 in the Julian calendar. Rebasing finds the Gregorian day
// that has the same year, month and day, so that a date reads as it was written.
import { PartwiseError } from '#planner/errors';
import { daysFromCivil, daysOf, localOf, timeOfDay } from '#planner/literals/time/calendar';
import { fitsInt64 } from '#planner/types/value';
import { readInt64, writeInt64 } from '../../columns/words.js';
import { isSet } from './arrow/decoder.js';
import { outOfRange } from './time-units.js';

/** What to do with the ancient values of a column: rebase them, or refuse them for this reason. */
export type AncientValues = 'rebase' | { readonly refusal: string };

export const FIRST_GREGORIAN_DAY = daysFromCivil(1582, 10, 15);
/** Before 1900, the old writers also had other offsets for every zone but UTC. */
export const FIRST_AGREED_MICROS = localOf(daysFromCivil(1900, 1, 1));

/** From 1 March of the Julian year 0. */
const DAYS_BEFORE_1970 = 719_470;
const DAYS_PER_FOUR_YEARS = 1461;

/** As in Spark, a leap day that the Gregorian year lacks becomes 1 March. */
function rebaseDay(stored: number): number {
  if (stored >= FIRST_GREGORIAN_DAY) return stored;
  const days = stored + DAYS_BEFORE_1970;
  const year = Math.floor((4 * days + 3) / DAYS_PER_FOUR_YEARS);
  return daysFromCivil(year, 3, 1) + days - Math.floor((year * DAYS_PER_FOUR_YEARS) / 4);
}

function check(ancient: AncientValues, name: string, what: string): void {
  if (ancient === 'rebase') return;
  throw new PartwiseError(
    'INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME',
    `The column ${name} has ${what}, ${ancient.refusal}.`,
  );
}

export function rebaseDays(days: Int32Array, validity: Uint8Array | null, ancient: AncientValues, name: string) {
  for (let row = 0; row < days.length; row++) {
    if (days[row] >= FIRST_GREGORIAN_DAY || !isSet(validity, row)) continue;
    check(ancient, name, 'a date before 1582-10-15');
    const rebased = rebaseDay(days[row]);
    if (rebased !== (rebased | 0)) throw outOfRange(name);
    days[row] = rebased;
  }
  return days;
}

/** Rebases timestamps that were written in UTC. */
export function rebaseMicros(words: Int32Array, validity: Uint8Array | null, ancient: AncientValues, name: string) {
  for (let row = 0; row < words.length / 2; row++) {
    const stored = readInt64(words, row);
    if (stored >= FIRST_AGREED_MICROS || !isSet(validity, row)) continue;
    check(ancient, name, 'a timestamp before 1900');
    const rebased = localOf(rebaseDay(daysOf(stored)), timeOfDay(stored));
    if (!fitsInt64(rebased)) throw outOfRange(name);
    writeInt64(words, row, rebased);
  }
  return words;
}
