import { statSync } from 'node:fs';
import { Retries, refusal, requestFailed, Transient } from '../http/send.js';
import { inParallel } from '../in-parallel.js';
import type { Content } from '../store.js';
import type { Body, Bucket } from './bucket.js';
import { escapeXml, valueIn } from './xml.js';

export interface Upload {
  readonly bucket: Bucket;
  readonly key: string;
  /** For errors. */
  readonly file: string;
  /** An `if-none-match` or an `if-match` header. */
  readonly condition?: Readonly<Record<string, string>>;
}

const PART_BYTES = 16 * 2 ** 20;
const MAX_PARTS = 10_000;
const CONCURRENT_PARTS = 4;
/** An object says which upload made it, so that one whose reply was lost can tell its own work from another's. */
const UPLOAD_MARK = 'x-amz-meta-partwise-upload';

/** Whether the condition held, and the object is written. */
export async function upload(target: Upload, content: Content): Promise<boolean> {
  const { bucket, key, file, condition } = target;
  const mark = { [UPLOAD_MARK]: crypto.randomUUID() };
  const retries = new Retries(file, bucket.signal);
  const size = 'path' in content ? statSync(content.path).size : content.length;
  const partOf = (start: number, end: number): Body =>
    'path' in content ? { path: content.path, start, end } : content.subarray(start, end);
  const expected = condition?.['if-match'] ? [200, 404, 412] : [200, 412];
  const whole = { method: 'PUT', key, headers: { ...condition, ...mark }, body: partOf(0, size), expected };
  const { reply } = await (size > PART_BYTES
    ? uploadParts(target, mark, size, partOf, retries)
    : retries.run(() => bucket.exchange(whole, file)));
  if (reply.statusCode === 200) return true;

  const head = { method: 'HEAD', key, expected: [200, 404] };
  const found = await new Retries(file, bucket.signal).run(() => bucket.exchange(head, file));
  if (found.reply.headers[UPLOAD_MARK] === mark[UPLOAD_MARK]) return true;
  if (condition?.['if-match'] && retries.inDoubt)
    throw requestFailed(
      'a reply was lost while another writer replaced the file, which may or may not hold these rows',
      file,
    );
  if (!condition || (reply.statusCode === 404 && !condition['if-match'])) throw refusal(reply, file);
  return false;
}

/** Gives the reply to the last step, whose failures go to `retries`. Parts that make no object are removed. */
async function uploadParts(
  { bucket, key, file, condition }: Upload,
  mark: Record<string, string>,
  size: number,
  partOf: (start: number, end: number) => Body,
  retries: Retries,
) {
  // Neither the start nor the removal may be cancelled: the store would keep, and charge for, what nobody knows of.
  const lasting = bucket.withoutSignal();
  const start = { method: 'POST', key, query: { uploads: '' }, headers: mark, expected: [200] };
  const uploadId = valueIn(
    (await new Retries(file, undefined).run(() => lasting.exchange(start, file))).xml,
    'UploadId',
  );
  if (!uploadId) throw requestFailed('the server gave the upload no name', file);
  let isComplete = false;
  try {
    const partBytes = Math.max(PART_BYTES, Math.ceil(size / MAX_PARTS));
    const starts = Array.from({ length: Math.ceil(size / partBytes) }, (_, index) => index * partBytes);
    const parts = await inParallel(starts, CONCURRENT_PARTS, async (from, index) => {
      const query = { partNumber: String(index + 1), uploadId };
      const call = { method: 'PUT', key, query, body: partOf(from, Math.min(size, from + partBytes)), expected: [200] };
      const { reply } = await new Retries(file, bucket.signal).run(() => bucket.exchange(call, file));
      return `<Part><PartNumber>${index + 1}</PartNumber><ETag>${escapeXml(reply.headers.etag ?? '')}</ETag></Part>`;
    });
    const body = Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`);
    const complete = { method: 'POST', key, query: { uploadId }, headers: condition, body, expected: [200, 404, 412] };
    return await retries.run(async () => {
      const result = await bucket.exchange(complete, file);
      // S3 sends its status before it knows the outcome.
      isComplete = result.xml.includes('<CompleteMultipartUploadResult');
      if (result.reply.statusCode === 200 && !isComplete) throw new Transient('the server could not join the parts');
      return result;
    });
  } finally {
    const abort = { method: 'DELETE', key, query: { uploadId }, expected: [200, 204, 404] };
    // A failure here must not hide the upload's.
    if (!isComplete) await new Retries(file, undefined).run(() => lasting.exchange(abort, file)).catch(() => {});
  }
}
