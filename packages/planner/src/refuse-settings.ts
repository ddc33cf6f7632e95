import { unsupported } from './errors.js';
import type { Settings } from './settings.js';

/** Settings that change Spark's answers, with the one value that the local engine implements. */
const FIXED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'ansi.doubleQuotedIdentifiers': 'false',
    'ansi.enforceReservedKeywords': 'false',
    'ansi.relationPrecedence': 'false',
    caseSensitive: 'false',
    'function.concatBinaryAsString': 'false',
    'function.eltOutputAsString': 'false',
    groupByAliases: 'true',
    groupByOrdinal: 'true',
    'jsonGenerator.ignoreNullFields': 'true',
    'lateralColumnAlias.enableImplicitResolution': 'true',
    'legacy.ctePrecedencePolicy': 'corrected',
    'legacy.timeParserPolicy': 'corrected',
    orderByOrdinal: 'true',
    'parser.escapedStringLiterals': 'false',
    'parser.quotedRegexColumnNames': 'false',
    retainGroupColumns: 'true',
    timestampType: 'timestamp_ltz',
  }).map(([key, value]) => [`spark.sql.${key}`, value]),
);

const IMPLEMENTED_LEGACY = [
  'allowHashOnMapType',
  'codingErrorAction',
  'followThreeValuedLogicInArrayExists',
  'negativeIndexInArrayInsert',
  'sizeOfNull',
].map((key) => `spark.sql.legacy.${key}`);

/** Ignoring one of these would be a silent wrong answer. Settings that only tune Spark are accepted and have no effect. */
export function refuseUnimplementedSettings({ config }: Settings): void {
  for (const [key, given] of Object.entries(config)) {
    const value = given.trim().toLowerCase();
    const isOldBehaviour = key.startsWith('spark.sql.legacy.') && (value === 'true' || value === 'legacy');
    if (value !== (FIXED.get(key) ?? value) || (isOldBehaviour && !IMPLEMENTED_LEGACY.includes(key)))
      throw unsupported(`the setting ${key}=${given}`);
  }
}
