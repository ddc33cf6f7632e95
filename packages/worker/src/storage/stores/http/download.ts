import type { IncomingMessage } from 'node:http';
import type { InputFile } from '#planner/plan/source';
import { fileChanged, fileRemoved } from '../file-errors.js';
import type { ByteRange, Entry } from '../store.js';
import { Retries, requestFailed, Transient } from './send.js';

/** Sends a GET for the file. It gives a reply of 200, 206, 404 or 416, and throws on any other. */
export type Get = (headers: Record<string, string>) => Promise<IncomingMessage>;

export const GET_STATUSES = [200, 206, 404, 416];

export const plainTag = (etag: string) => etag.replace(/^W\/|"/g, '');

export const versionOf = ({ headers }: IncomingMessage) =>
  headers.etag === undefined ? headers['last-modified'] : plainTag(headers.etag);

export const modifiedOf = ({ headers }: IncomingMessage) => Date.parse(headers['last-modified'] ?? '') || 0;

/** Where a reply's bytes start in the file, and the file's size, or NaN if the server does not tell. */
export function extentOf({ statusCode, headers }: IncomingMessage): { start: number; size: number } {
  if (statusCode === 200) return { start: 0, size: Number(headers['content-length']) };
  const [, start, size] = /^bytes (\d+)-\d+\/(\d+|\*)$/.exec(headers['content-range'] ?? '') ?? [];
  return { start: Number(start), size: Number(size) };
}

/** Goes on from where a connection was cut, as long as the file is the same. */
export async function* download(
  file: InputFile & Partial<Entry>,
  range: ByteRange | undefined,
  get: Get,
  signal: AbortSignal | undefined,
): AsyncIterable<Uint8Array> {
  const isStream = file.kind === 'stream';
  const retries = new Retries(file.name, signal);
  const end = range?.end ?? (isStream ? Number.POSITIVE_INFINITY : file.size);
  for (let position = range?.start ?? 0; position < end; ) {
    let reply: IncomingMessage | undefined;
    try {
      reply = await get(isStream ? {} : { range: `bytes=${position}-${end - 1}` });
      if (reply.statusCode === 404) throw fileRemoved(file.name);
      // A server may ignore the range, and send the file from its start.
      let { start: at, size } = extentOf(reply);
      const isSame = file.version === undefined || (versionOf(reply) ?? file.version) === file.version;
      const hasSize = isStream || Number.isNaN(size) || size === file.size;
      if (reply.statusCode === 416 || !hasSize || !(isSame || (isStream && position === 0)))
        throw fileChanged(file.name);
      if (!(at <= position)) throw requestFailed('the server sent another range than it was asked for', file.name);
      const before = position;
      for await (const chunk of reply as AsyncIterable<Buffer>) {
        const wanted = chunk.subarray(Math.max(0, position - at), end - at);
        at += chunk.length;
        position += wanted.length;
        if (wanted.length > 0) {
          retries.progressed();
          yield wanted;
        }
        if (at > end) return;
      }
      if (isStream) return;
      if (position === before) throw new Transient('the reply ended too soon');
    } catch (error) {
      if (isStream && position > 0 && file.version === undefined)
        throw requestFailed('the connection was cut, and the server cannot go on from there', file.name);
      await retries.after(error);
    } finally {
      reply?.destroy();
    }
  }
}
