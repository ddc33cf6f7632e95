import { PartwiseError } from '#planner/errors';
import type { Schema } from '#planner/types/data-type';
import type { Batch } from '../../columns/column.js';
import { readValue } from '../../columns/read-value.js';
import { valueFormatter } from '../../values/value-text.js';

/** A batch has these columns, and then a boolean for each failure, which a row escapes only by its being true. */
export interface RowChecks {
  readonly columns: Schema;
  readonly failures: readonly { readonly code: string; readonly reason: string }[];
}

const MAX_VALUE_LENGTH = 200;

export function checkRows(batch: Batch, { columns, failures }: RowChecks, file: string): void {
  for (const [index, { code, reason }] of failures.entries()) {
    const verdicts = batch.columns[columns.length + index];
    for (let row = 0; row < batch.length; row++) {
      if (readValue(verdicts, row) === true) continue;
      const values = columns.map(({ name, type }, ordinal) => {
        const value = readValue(batch.columns[ordinal], row);
        const text = value === null ? 'NULL' : valueFormatter(type, 'UTC', 'show')(value);
        return `${name} = ${text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}...` : text}`;
      });
      throw new PartwiseError(code, `${reason}: ${values.join(', ')}.`, { place: { file } });
    }
  }
}
