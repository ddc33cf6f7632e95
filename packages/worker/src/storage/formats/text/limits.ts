import { type FilePlace, PartwiseError } from '#planner/errors';

/** One record as UTF-8. This is also how far a quote that is never closed is followed. */
export const MAX_RECORD_BYTES = 32 * 2 ** 20;

/** Cells in a CSV record. */
export const MAX_COLUMNS = 20_480;

/** Arrays and objects inside one another in a value. */
export const MAX_JSON_DEPTH = 100;

/** Objects that show more different keys than this are inferred as maps, if their values are of one kind. */
export const MAX_STRUCT_FIELDS = 500;
/** Past this they are maps whatever their values, or refused when they are records. */
export const MAX_RECORD_FIELDS = 5000;

export const recordTooLong = (place?: FilePlace, cause = '') =>
  new PartwiseError('EXCEED_LIMIT_LENGTH', `A record is longer than ${MAX_RECORD_BYTES >> 20} MB.${cause}`, { place });
