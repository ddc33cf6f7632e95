import { describe } from 'vitest';
import { expressionCases, raises } from '../sql-cases.js';

describe.each([
  ['spark.sql.caseSensitive', 'true', raises('UNSUPPORTED_FEATURE')],
  ['spark.sql.caseSensitive', 'FALSE', 1],
  ['spark.sql.legacy.timeParserPolicy', 'LEGACY', raises('UNSUPPORTED_FEATURE')],
  ['spark.sql.legacy.interval.enabled', 'true', raises('UNSUPPORTED_FEATURE')],
  ['spark.sql.legacy.sizeOfNull', 'true', 1],
  ['spark.sql.adaptive.enabled', 'false', 1],
])('with %s=%s', (key, value, expected) => expressionCases([['1', expected]], { config: { [key]: value } }));
