// Which calendar a file's dates and timestamps are in, by the rules of Spark's own reader.

import { findZone } from '#planner/literals/time/zone';
import type { FileOptions } from '#planner/plan/source';
import type { AncientValues } from '../julian-calendar.js';
import { invalidOption } from '../text/options.js';
import type { ParquetField } from './schema.js';

/** INT96 changed its calendar one version after the other types. */
const RULES = {
  datetime: { gregorianSince: '3.0.0', legacyKey: 'org.apache.spark.legacyDateTime', option: 'datetimeRebaseMode' },
  int96: { gregorianSince: '3.1.0', legacyKey: 'org.apache.spark.legacyINT96', option: 'int96RebaseMode' },
} as const;

type Rule = (typeof RULES)[keyof typeof RULES];
type KeyValues = ReadonlyMap<string, string>;

/** The fields, with a mark on each type whose ancient values cannot be read as they are stored. */
export function withCalendars(fields: readonly ParquetField[], keyValues: KeyValues, options: FileOptions) {
  const zone = keyValues.get('org.apache.spark.timeZone') ?? options.timezone ?? 'UTC';
  const dates = ancientValues(RULES.datetime, keyValues, options);
  const timestamps = inZone(dates, zone);
  const int96 = inZone(ancientValues(RULES.int96, keyValues, options), zone);
  const mark = (field: ParquetField): ParquetField => {
    const { type, children } = field;
    if (type.kind === 'date') return { ...field, type: { ...type, ancient: dates } };
    if (type.kind === 'timestamp' && type.zoned) return { ...field, type: { ...type, ancient: timestamps } };
    if (type.kind === 'int96') return { ...field, type: { ...type, ancient: int96 } };
    return { ...field, children: children.map(mark) };
  };
  return dates || int96 ? fields.map(mark) : fields;
}

/** The option speaks only for files that Spark did not write. */
function ancientValues(rule: Rule, keyValues: KeyValues, options: FileOptions): AncientValues | undefined {
  const version = keyValues.get('org.apache.spark.version');
  if (version !== undefined)
    return version < rule.gregorianSince || keyValues.has(rule.legacyKey) ? 'rebase' : undefined;
  const mode = options[rule.option.toLowerCase()] ?? 'CORRECTED';
  switch (mode.toUpperCase()) {
    case 'CORRECTED':
      return undefined;
    case 'LEGACY':
      return 'rebase';
    case 'EXCEPTION':
      return { refusal: `whose calendar the file does not name. Set ${rule.option} to LEGACY or CORRECTED` };
    default:
      throw invalidOption(rule.option, mode, 'CORRECTED, LEGACY or EXCEPTION');
  }
}

/** The old writers took a zone's ancient offset from `java.util.TimeZone`, whose rules Node does not have. */
function inZone(ancient: AncientValues | undefined, id: string): AncientValues | undefined {
  if (ancient !== 'rebase' || isUtc(id)) return ancient;
  return { refusal: `written in the legacy calendar in the zone ${id}. Partwise rebases only those written in UTC` };
}

function isUtc(id: string): boolean {
  const zone = findZone(id);
  return zone?.isFixed === true && zone.offsetAt(0) === 0;
}
