import { PartwiseError } from '#planner/errors';
import type { FileOptions } from '#planner/plan/source';

/** The failures of a file that each of Spark's options passes over. That of a store or a network is never among them. */
const TOLERATED = {
  ignoreCorruptFiles: ['FAILED_READ_FILE.CORRUPT', 'FAILED_READ_FILE.WRONG_FORMAT', 'MALFORMED_VARIANT'],
  ignoreMissingFiles: ['FAILED_READ_FILE.FILE_NOT_EXIST'],
};

/** The codes of the errors after which the rest of a file is left out, by option or by setting. */
export const toleratedErrors = (options: FileOptions, config: Readonly<Record<string, string>>): string[] =>
  Object.entries(TOLERATED).flatMap(([name, codes]) =>
    switchOf(name, options[name.toLowerCase()] ?? config[`spark.sql.files.${name}`]) ? codes : [],
  );

export function switchOf(name: string, given: string | undefined): boolean | undefined {
  if (given === undefined) return undefined;
  if (/^(true|false)$/i.test(given)) return given.toLowerCase() === 'true';
  throw new PartwiseError('INVALID_PARAMETER_VALUE', `The option ${name} is '${given}', not true or false.`);
}
