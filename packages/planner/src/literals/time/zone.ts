import { PartwiseError } from '../../errors.js';
import { addLong, type Long } from '../../types/value.js';
import { floorDivLong } from '../long-math.js';
import { DAYS_PER_ERA, MICROS_PER_SECOND } from './calendar.js';

const DAY = 86_400;
/** Offsets are learnt for about twelve days at a time: no zone has changed and changed back within that. */
const STRETCH = 2 ** 20;
/** No zone changes before 1800, and from 2200 on each repeats with the calendar. */
const FIRST_RULE = -5_364_662_400;
const LAST_RULE = 7_258_118_400;
const ERA = DAYS_PER_ERA * DAY;

interface Stretch {
  readonly before: number;
  readonly changesAt: number;
  readonly after: number;
}

export const secondsOf = (micros: Long) => Number(floorDivLong(micros, MICROS_PER_SECOND));

/** A time zone that behaves as `java.time` does. Offsets are seconds east of Greenwich. */
export class Zone {
  private readonly stretches = new Map<number, Stretch>();

  constructor(
    readonly id: string,
    private readonly fixedOffset: number,
    private readonly rules?: Intl.DateTimeFormat,
  ) {}

  get isFixed(): boolean {
    return this.rules === undefined;
  }

  offsetAt(epochSeconds: number): number {
    if (this.rules === undefined) return this.fixedOffset;
    const at =
      epochSeconds > LAST_RULE ? LAST_RULE + ((epochSeconds - LAST_RULE) % ERA) : Math.max(epochSeconds, FIRST_RULE);
    const index = Math.floor(at / STRETCH) | 0;
    const stretch = this.stretches.get(index) ?? this.learn(index, this.rules);
    return at < stretch.changesAt ? stretch.before : stretch.after;
  }

  toLocal(instant: Long): Long {
    const offset = this.rules === undefined ? this.fixedOffset : this.offsetAt(secondsOf(instant));
    return offset === 0 ? instant : addLong(instant, offset * MICROS_PER_SECOND);
  }

  /** A time that the clocks skip moves later by the gap; one that they repeat is the first, unless `preferred` fits. */
  toInstant(local: Long, preferred?: number): Long {
    const offset = this.rules === undefined ? this.fixedOffset : this.offsetOfLocal(secondsOf(local), preferred);
    return offset === 0 ? local : addLong(local, -offset * MICROS_PER_SECOND);
  }

  private offsetOfLocal(seconds: number, preferred: number | undefined): number {
    const before = this.offsetAt(seconds - DAY);
    const after = this.offsetAt(seconds + DAY);
    if (before === after || this.offsetAt(seconds - after) !== after) return before;
    return preferred === after || this.offsetAt(seconds - before) !== before ? after : before;
  }

  private learn(index: number, rules: Intl.DateTimeFormat): Stretch {
    const ask = (seconds: number) => parseOffset(rules.format(seconds * 1000).replace(/.*GMT/, '')) ?? 0;
    let [low, high] = [index * STRETCH, (index + 1) * STRETCH];
    const [before, after] = [ask(low), ask(high)];
    while (before !== after && high - low > 1) {
      const middle = (low + high) / 2;
      if (ask(middle) === before) low = middle;
      else high = middle;
    }
    const stretch = { before, changesAt: high, after };
    this.stretches.set(index, stretch);
    return stretch;
  }
}

/** Java's three-letter names. */
const SHORT_IDS: Readonly<Record<string, string>> = {
  ACT: 'Australia/Darwin',
  AET: 'Australia/Sydney',
  AGT: 'America/Argentina/Buenos_Aires',
  ART: 'Africa/Cairo',
  AST: 'America/Anchorage',
  BET: 'America/Sao_Paulo',
  BST: 'Asia/Dhaka',
  CAT: 'Africa/Harare',
  CNT: 'America/St_Johns',
  CST: 'America/Chicago',
  CTT: 'Asia/Shanghai',
  EAT: 'Africa/Addis_Ababa',
  ECT: 'Europe/Paris',
  EST: '-05:00',
  HST: '-10:00',
  IET: 'America/Indiana/Indianapolis',
  IST: 'Asia/Kolkata',
  JST: 'Asia/Tokyo',
  MIT: 'Pacific/Apia',
  MST: '-07:00',
  NET: 'Asia/Yerevan',
  NST: 'Pacific/Auckland',
  PLT: 'Asia/Karachi',
  PNT: 'America/Phoenix',
  PRT: 'America/Puerto_Rico',
  PST: 'America/Los_Angeles',
  SST: 'Pacific/Guadalcanal',
  VST: 'Asia/Ho_Chi_Minh',
};

function parseOffset(text: string): number | undefined {
  const match =
    /^([+-])(\d\d?)(?::(\d\d?)(?::(\d\d))?)?$/.exec(text) ?? /^([+-])(\d\d)(\d\d)(\d\d)?$/.exec(text) ?? undefined;
  if (!match) return undefined;
  const [hours, minutes, seconds] = match.slice(2).map((digits) => Number(digits ?? 0));
  const total = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || total > 18 * 3600) return undefined;
  return match[1] === '-' ? 0 - total : total;
}

/** `+05:30`, with seconds only if there are any. */
export function offsetText(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? '-' : '+') + parts.map((part) => String(part).padStart(2, '0')).join(':');
}

function createZone(given: string): Zone | null {
  const id = Object.hasOwn(SHORT_IDS, given) ? SHORT_IDS[given] : given;
  if (/^(Z|UT|(Etc\/)?(UTC|GMT))$/.test(id)) return new Zone(id, 0);
  const [, prefix = '', signed] = /^(UTC|GMT|UT)?([+-].*)$/.exec(id) ?? [];
  if (signed !== undefined) {
    const offset = parseOffset(signed);
    return offset === undefined ? null : new Zone(offset === 0 ? prefix || 'Z' : prefix + offsetText(offset), offset);
  }
  if (!/^[A-Z][\w/+-]+$/.test(id)) return null;
  try {
    const rules = new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset', year: 'numeric' });
    // Intl ignores case, and Java does not.
    const known = rules.resolvedOptions().timeZone;
    return known !== id && known.toLowerCase() === id.toLowerCase() ? null : new Zone(id, 0, rules);
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
}

/** Names may come from a column, so that there is no end to the invalid ones. */
const MAX_CACHED_ZONES = 2048;
const zones = new Map<string, Zone | null>();

/** A region such as `Europe/Paris`, a short id such as `PST`, or an offset such as `+01:00` or `GMT-8`. */
export function findZone(id: string): Zone | null {
  let zone = zones.get(id);
  if (zone === undefined) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    zone = createZone(id);
    zones.set(id, zone);
  }
  return zone;
}

export function zoneOf(id: string): Zone {
  const zone = findZone(id);
  if (zone) return zone;
  const reason = `'${id}' is not a time zone: use a region such as 'Europe/Paris' or an offset such as '+01:00'.`;
  throw new PartwiseError('INVALID_TIMEZONE', reason);
}
