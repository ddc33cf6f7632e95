// A table's properties. Those that start with `delta.` bind every writer, so none is set that would not be honoured.
import { PartwiseError } from '#planner/errors';
import { parseCalendarInterval } from '#planner/literals/interval-text';
import { MICROS_PER_DAY } from '#planner/literals/time/calendar';
import type { TableProperties } from '#planner/plan/table-change';
import type { Metadata } from './actions.js';

export const CONSTRAINT_PREFIX = 'delta.constraints.';
export const FEATURE_PREFIX = 'delta.feature.';
export const MAPPING_MODE = 'delta.columnMapping.mode';

interface Values {
  readonly described: string;
  has(text: string): boolean;
}

const among = (...values: string[]): Values => ({
  described: values.join(' or '),
  has: (text) => values.includes(text),
});

const between = (least: number, most = 2 ** 31 - 1): Values => ({
  described: `a whole number from ${least} to ${most}`,
  has: (text) => /^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= most,
});

const BOOLEAN: Values = { described: 'true or false', has: (text) => /^(true|false)$/i.test(text) };
const OFF: Values = {
  described: 'only false, since Partwise lacks that feature',
  has: (text) => /^false$/i.test(text),
};
const DURATION: Values = { described: "a time such as 'interval 30 days'", has: (text) => durationMs(text) >= 0 };

const KNOWN: Readonly<Record<string, Values>> = {
  'delta.appendOnly': BOOLEAN,
  'delta.autoOptimize.autoCompact': OFF,
  'delta.autoOptimize.optimizeWrite': OFF,
  'delta.checkpointInterval': between(1),
  'delta.checkpointPolicy': among('classic'),
  [MAPPING_MODE]: among('none', 'name', 'id'),
  'delta.dataSkippingNumIndexedCols': between(-1),
  'delta.deletedFileRetentionDuration': DURATION,
  'delta.enableChangeDataFeed': OFF,
  'delta.enableDeletionVectors': BOOLEAN,
  'delta.enableExpiredLogCleanup': OFF,
  'delta.enableInCommitTimestamps': OFF,
  'delta.enableRowTracking': OFF,
  'delta.enableTypeWidening': BOOLEAN,
  'delta.isolationLevel': among('Serializable', 'WriteSerializable'),
  'delta.logRetentionDuration': DURATION,
  'delta.minReaderVersion': between(1, 3),
  'delta.minWriterVersion': between(1, 7),
};

/** Delta's own keys are found in any case, and stored in one. */
export const storedKey = (key: string) =>
  Object.keys(KNOWN).find((known) => known.toLowerCase() === key.toLowerCase()) ?? key;

export function checkedProperties(given: TableProperties): TableProperties {
  const entries = Object.entries(given).map(([key, value]) => [storedKey(key), value]);
  for (const [key, value] of entries) {
    if (!/^delta\./i.test(key) || key.startsWith(CONSTRAINT_PREFIX)) continue;
    const values = key.startsWith(FEATURE_PREFIX) ? among('supported', 'enabled') : KNOWN[key];
    if (!values) throw new PartwiseError('DELTA_UNKNOWN_CONFIGURATION', `Partwise has no table property ${key}.`);
    if (!values.has(value))
      throw new PartwiseError('INVALID_PARAMETER_VALUE', `${key} is '${value}', and takes ${values.described}.`);
  }
  return Object.fromEntries(entries);
}

export const isEnabled = ({ configuration }: Metadata, property: string, byDefault = false) =>
  /^true$/i.test(configuration?.[property] ?? String(byDefault));

export const mappingMode = ({ configuration }: Metadata) => configuration?.[MAPPING_MODE]?.toLowerCase() ?? 'none';

/** How many columns, with each field of a struct as one, get statistics. */
export function indexedLeaves({ configuration }: Metadata): number {
  const count = Number(configuration?.['delta.dataSkippingNumIndexedCols'] ?? 32);
  return count >= 0 ? count : Infinity;
}

/** How long files that were removed from the table are kept. For ever, if that cannot be told. */
export function retentionMs({ configuration }: Metadata): number {
  const duration = durationMs(configuration?.['delta.deletedFileRetentionDuration'] ?? '1 week');
  return duration >= 0 ? duration : Infinity;
}

/** NaN unless it has a fixed length, as Spark demands. */
function durationMs(text: string): number {
  try {
    const [months, days, micros] = parseCalendarInterval(text).value;
    return months === 0 ? (days * MICROS_PER_DAY + Number(micros)) / 1000 : NaN;
  } catch {
    return NaN;
  }
}
