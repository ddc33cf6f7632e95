import type { Schema } from '#planner/types/data-type';
import type { WriterSettings } from '#worker/entry/tables';
import type { Query, StreamEncoding } from './backend.js';

export const encoderSettings = ({ settings }: Query, schema: Schema, encoding: StreamEncoding): WriterSettings => ({
  ...encoding,
  schema,
  timeZone: encoding.options.timezone ?? settings.timeZone,
});
