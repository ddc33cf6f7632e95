import { extname } from 'node:path';
import { internalError } from '#planner/errors';
import { arrow } from './arrow/format.js';
import { csv } from './csv/format.js';
import type { Format } from './format.js';
import { json } from './json/format.js';
import { lines } from './lines/format.js';
import { parquet } from './parquet/format.js';
import type { RowEncoder, WriterSettings } from './writer.js';

/** Any text resembles CSV, so it comes after the others that go by resemblance. */
export const FORMATS = [json, csv, arrow, parquet, lines] as const;

/** The format that plans and messages call `name`. */
export function formatOf(name: string): Format {
  const format = FORMATS.find((each) => each.name === name);
  if (!format) throw internalError(`There is no format ${name}.`);
  return format;
}

/** Whether there is a format of files by this name that has the property. */
export const formatIs = (name: string, property: 'isText' | 'isDelimited') =>
  FORMATS.some((each) => each.name === name && each[property]);

export function formatOfFile(name: string): Format | undefined {
  const ending = extname(name.toLowerCase().replace(/\.(gz|zst)$/, ''));
  return FORMATS.find(({ endings }) => endings.includes(ending));
}

export function encoderOf(settings: WriterSettings): Promise<RowEncoder> {
  const { name, encoder } = formatOf(settings.format);
  if (!encoder) throw internalError(`The format ${name} cannot go to a stream.`);
  return encoder(settings);
}
