// The names by which users choose how files are read and written.

import { type Origin, PartwiseError, unsupported } from '#planner/errors';
import { FORMATS } from '../formats/registry.js';
import { TABLE_FORMATS } from './registry.js';

export type FormatName = (typeof FORMATS | typeof TABLE_FORMATS)[number]['name'];

const SOURCES: readonly { readonly name: FormatName; readonly aliases?: readonly string[] }[] = [
  ...FORMATS,
  ...TABLE_FORMATS,
];

export const FORMAT_NAMES: readonly FormatName[] = SOURCES.map(({ name }) => name).sort();

const ONLY_IN_SPARK = ['orc', 'avro', 'xml', 'jdbc', 'binaryfile'];

const find = (given: string) => SOURCES.find(({ name, aliases }) => name === given || aliases?.includes(given))?.name;

/** The format that SQL means by a name, if it means one. */
export function formatInSql(given: string, origin?: Origin): FormatName | undefined {
  const lower = given.toLowerCase();
  const name = find(lower);
  if (!name && ONLY_IN_SPARK.includes(lower)) throw unsupported(`the ${lower} format`, origin);
  return name;
}

export function formatNamed(given: string, origin?: Origin): FormatName {
  const name = find(String(given).toLowerCase());
  if (name) return name;
  const reason = `There is no format '${given}'. Use one of ${FORMAT_NAMES.join(', ')}.`;
  throw new PartwiseError('DATA_SOURCE_NOT_FOUND', reason, { origin });
}
