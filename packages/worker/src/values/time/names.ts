// The American English names that Spark uses, whatever the machine's locale.
import { unsupported } from '#planner/errors';
import type { Zone } from '#planner/literals/time/zone';

// biome-ignore format: one row reads better than twelve
export const MONTH_NAMES = ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December'];
export const DAY_NAMES = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

const TEXTS: Readonly<Record<string, readonly [short: readonly string[], full: readonly string[]]>> = {
  G: [
    ['BC', 'AD'],
    ['Before Christ', 'Anno Domini'],
  ],
  a: [['AM', 'PM'], []],
  Q: [
    ['Q1', 'Q2', 'Q3', 'Q4'],
    ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter'],
  ],
};

/** The names of a pattern field's values, in order, if the field is written as a name. */
export function namesOf(letter: string, count: number): readonly string[] | undefined {
  if ('MLQq'.includes(letter) && count < 3) return undefined;
  if (!'MLE'.includes(letter)) return TEXTS[letter === 'q' ? 'Q' : letter]?.[count === 4 ? 1 : 0];
  const names = letter === 'E' ? DAY_NAMES : MONTH_NAMES;
  return count === 4 ? names : names.map((name) => name.slice(0, 3));
}

/** Full names, with the abbreviation that Java gives them and a zone that bears them. Intl knows few abbreviations. */
export const ZONE_NAMES: readonly (readonly [full: string, short: string, zone: string])[] = [
  ['Coordinated Universal Time', 'UTC', 'UTC'],
  ['Greenwich Mean Time', 'GMT', 'GMT'],
  ['Pacific Standard Time', 'PST', 'America/Los_Angeles'],
  ['Pacific Daylight Time', 'PDT', 'America/Los_Angeles'],
  ['Mountain Standard Time', 'MST', 'America/Denver'],
  ['Mountain Daylight Time', 'MDT', 'America/Denver'],
  ['Central Standard Time', 'CST', 'America/Chicago'],
  ['Central Daylight Time', 'CDT', 'America/Chicago'],
  ['Eastern Standard Time', 'EST', 'America/New_York'],
  ['Eastern Daylight Time', 'EDT', 'America/New_York'],
  ['Atlantic Standard Time', 'AST', 'America/Halifax'],
  ['Atlantic Daylight Time', 'ADT', 'America/Halifax'],
  ['Alaska Standard Time', 'AKST', 'America/Anchorage'],
  ['Alaska Daylight Time', 'AKDT', 'America/Anchorage'],
  ['Hawaii-Aleutian Standard Time', 'HST', 'Pacific/Honolulu'],
  ['Brasilia Standard Time', 'BRT', 'America/Sao_Paulo'],
  ['British Summer Time', 'BST', 'Europe/London'],
  ['Western European Standard Time', 'WET', 'Europe/Lisbon'],
  ['Western European Summer Time', 'WEST', 'Europe/Lisbon'],
  ['Central European Standard Time', 'CET', 'Europe/Paris'],
  ['Central European Summer Time', 'CEST', 'Europe/Paris'],
  ['Eastern European Standard Time', 'EET', 'Europe/Bucharest'],
  ['Eastern European Summer Time', 'EEST', 'Europe/Bucharest'],
  ['Moscow Standard Time', 'MSK', 'Europe/Moscow'],
  ['South Africa Standard Time', 'SAST', 'Africa/Johannesburg'],
  ['India Standard Time', 'IST', 'Asia/Kolkata'],
  ['China Standard Time', 'CST', 'Asia/Shanghai'],
  ['Hong Kong Standard Time', 'HKT', 'Asia/Hong_Kong'],
  ['Singapore Standard Time', 'SGT', 'Asia/Singapore'],
  ['Japan Standard Time', 'JST', 'Asia/Tokyo'],
  ['Korean Standard Time', 'KST', 'Asia/Seoul'],
  ['Australian Western Standard Time', 'AWST', 'Australia/Perth'],
  ['Australian Eastern Standard Time', 'AEST', 'Australia/Sydney'],
  ['Australian Eastern Daylight Time', 'AEDT', 'Australia/Sydney'],
  ['New Zealand Standard Time', 'NZST', 'Pacific/Auckland'],
  ['New Zealand Daylight Time', 'NZDT', 'Pacific/Auckland'],
];

/** Names a zone by its offset at the time: `PST` or `Pacific Daylight Time`. */
export function zoneNamer(zone: Zone, full: boolean): (offset: number) => string {
  if (zone.isFixed) {
    const known = ZONE_NAMES.find(([, , id]) => id === zone.id.replace('Etc/', ''));
    return () => known?.[full ? 0 : 1] ?? zone.id;
  }
  // Java calls a zone by its present names, whatever the date.
  const format = new Intl.DateTimeFormat('en-US', { timeZone: zone.id, timeZoneName: 'long' });
  const [standard, summer] = [Date.UTC(2024, 0, 15), Date.UTC(2024, 6, 15)]
    .map((millis) => {
      const name = format.formatToParts(millis).find(({ type }) => type === 'timeZoneName')?.value ?? zone.id;
      const written = full ? name : ZONE_NAMES.find(([known]) => known === name)?.[1];
      if (written === undefined) throw unsupported(`the abbreviation of ${name} (the pattern VV or XXX will do)`);
      return { offset: zone.offsetAt(millis / 1000), written };
    })
    .sort((a, b) => a.offset - b.offset);
  return (offset) => (offset === summer.offset ? summer : standard).written;
}
