// What the JSON and CSV functions share of their options.

import { PartwiseError } from '#planner/errors';
import type { FormatOptions } from '#planner/functions/strings/format-options';
import {
  type DatetimeKind,
  parseDate,
  parseTimestamp,
  parseTimestampNtz,
  readTimestamp,
} from '#planner/literals/time/datetime-text';
import { zoneOf } from '#planner/literals/time/zone';
import type { Call } from '#planner/plan/expression';
import type { Long, Value } from '#planner/types/value';
import { patternFormatter } from '../../../values/time/format-pattern.js';
import { patternParser } from '../../../values/time/parse-pattern.js';
import { singleVariantPosition } from '../../../values/variant/single-column.js';

const PATTERNS = {
  date: ['dateFormat', 'yyyy-MM-dd'],
  timestamp: ['timestampFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"],
  timestamp_ntz: ['timestampNTZFormat', "yyyy-MM-dd'T'HH:mm:ss.SSS"],
};

export class FormatSettings {
  readonly timeZone: string;

  constructor(private readonly call: Call) {
    this.timeZone = this.text('timeZone') ?? call.timeZone;
  }

  text(name: string): string | undefined {
    return (this.call.options as FormatOptions | undefined)?.[name.toLowerCase()];
  }

  flag(name: string, fallback = false): boolean {
    const value = this.text(name)?.toLowerCase() ?? String(fallback);
    if (value === 'true' || value === 'false') return value === 'true';
    throw new PartwiseError('INVALID_OPTIONS.NON_BOOLEAN', `The option ${name} must be true or false, not '${value}'.`);
  }

  givenPattern(kind: DatetimeKind): string | undefined {
    return this.text(PATTERNS[kind][0]);
  }

  /** Without a pattern, whatever a cast would read. */
  datetimeParser(kind: DatetimeKind): (text: string) => Long | null {
    const pattern = this.givenPattern(kind);
    if (pattern !== undefined) return patternParser(pattern, kind, this.timeZone);
    if (kind === 'date') return parseDate;
    if (kind === 'timestamp_ntz') return (text) => (readTimestamp(text)?.zone ? null : parseTimestampNtz(text));
    const zone = zoneOf(this.timeZone);
    return (text) => parseTimestamp(text, zone);
  }

  datetimeFormatter(kind: DatetimeKind): (value: Long) => string {
    return patternFormatter(this.givenPattern(kind) ?? PATTERNS[kind][1], kind, this.timeZone);
  }

  /** The position of the field that receives the text of a malformed record, or -1. */
  corruptField(): number {
    const name = this.text('columnNameOfCorruptRecord') ?? '_corrupt_record';
    const fields = this.call.type.kind === 'struct' ? this.call.type.fields : [];
    const position = fields.findIndex((each) => each.name === name);
    if (position < 0 || fields[position].type.kind === 'string') return position;
    throw new PartwiseError('INVALID_CORRUPT_RECORD_TYPE', `The field ${name} must be a string.`);
  }

  /** The position of the field that receives each record whole, or -1. */
  singleVariantField(): number {
    const [name, { type }] = [this.text('singleVariantColumn'), this.call];
    return name === undefined
      ? -1
      : singleVariantPosition(type.kind === 'struct' ? type.fields : [], name, this.corruptField());
  }

  /** Turns what could be read of a malformed record into the result, as the mode says. */
  salvager(): (partial: Value, record: string) => Value {
    const { type, name } = this.call;
    const failsFast = this.text('mode')?.toUpperCase() === 'FAILFAST';
    const corrupt = this.corruptField();
    return (partial, record) => {
      if (failsFast) {
        const reason = `${name} met a malformed record in the mode FAILFAST: ${record.slice(0, 200)}`;
        throw new PartwiseError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', reason);
      }
      if (type.kind !== 'struct') return partial;
      return type.fields.map((_, i) => (i === corrupt ? record : ((partial as Value[] | null)?.[i] ?? null)));
    };
  }
}
