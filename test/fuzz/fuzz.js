// Runs the cases of one target and judges their outcomes.
import { PartwiseError } from 'partwise';
import { arrowTarget, csvTarget, ddlTarget, jsonTarget, parquetTarget } from './file-targets.js';
import { randomFor } from './mutate.js';
import { sqlTarget } from './sql-target.js';

export const TARGETS = {
  sql: sqlTarget,
  ddl: ddlTarget,
  csv: csvTarget,
  json: jsonTarget,
  arrow: arrowTarget,
  parquet: parquetTarget,
};

/** Codes that wrap an exception which nothing expected, or a worker's death. No input here is big enough to earn them. */
const UNEXPECTED =
  /^(INTERNAL_ERROR|UNABLE_TO_ACQUIRE_MEMORY|FAILED_READ_FILE\.NO_HINT|WORKER_FAILED|FAILED_TO_PARSE_TOO_COMPLEX)/;

const isFault = (error) =>
  !(error instanceof PartwiseError) || UNEXPECTED.test(error.code) || error.cause instanceof TypeError;

/**
 * Yields `{ index, input, outcome, fault }` for each case. The outcome is `result` or an error's code, and `fault` is
 * the stack of an error that is not allowed. `onStart` hears of each input before it runs.
 */
export async function* fuzz({ target, seed, from = 0, count, folder, onStart }) {
  const { make, run, close } = await TARGETS[target](folder);
  try {
    for (let index = from; index < from + count; index++) {
      const input = make(randomFor(seed, index));
      onStart?.({ index, input });
      try {
        await run(input);
        yield { index, input, outcome: 'result' };
      } catch (error) {
        const fault = isFault(error) ? String(error.cause?.stack ?? error.stack) : undefined;
        yield { index, input, outcome: error.code ?? error.name, fault };
      }
    }
  } finally {
    await close();
  }
}
