import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { PartwiseError } from '#planner/errors';
import { Postponed, refusal, send } from '../http/send.js';
import type { ByteRange } from '../store.js';
import type { Account } from './account.js';
import { valueIn } from './xml.js';

/** Bytes, or a range of a local file, which is read as it is sent. */
export type Body = Uint8Array | (ByteRange & { readonly path: string });

export interface Call {
  readonly method: string;
  readonly key: string;
  readonly query?: Readonly<Record<string, string>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Body;
  /** Any other status is an error. */
  readonly expected: readonly number[];
}

/** S3's names for failures that come with a status which does not say to try again. */
const POSTPONING_CODES = ['RequestTimeout', 'ConditionalRequestConflict', 'OperationAborted', 'IncompleteBody'];

/** Those that S3 has named when it was asked in another, by endpoint and bucket. */
const regions = new Map<string, string>();

/** Signed requests to one bucket. */
export class Bucket {
  constructor(
    readonly name: string,
    private readonly account: Account,
    readonly signal: AbortSignal | undefined,
  ) {}

  withoutSignal(): Bucket {
    return new Bucket(this.name, this.account, undefined);
  }

  /** One attempt. `file` is for errors. */
  async call(call: Call, file: string, mayMove = true): Promise<IncomingMessage> {
    const { account, name } = this;
    const { method, query = {}, body } = call;
    const region = regions.get(`${account.endpoint} ${name}`) ?? account.region;
    const { origin, protocol, host, hostname, pathname } = addressOf(name, account.endpoint, region);
    const path = `${pathname.replace(/\/$/, '')}/${call.key.split('/').map(escapeUri).join('/')}`;
    const unsigned = { ...call.headers, host, ...(body && (await describeBody(body))) };
    const headers = await account.sign({ method, protocol, hostname, path, query, headers: unsigned }, region);
    const search = Object.entries(query).map(([key, value]) => `${key}=${escapeUri(value)}`);
    const target = search.length > 0 ? `${path}?${search.join('&')}` : path;
    const reply = await send({ method, origin, path: target, headers, body: body && opened(body) }, this.signal);
    if (call.expected.includes(reply.statusCode ?? 0)) return reply;

    const xml = await text(reply);
    const home = String(reply.headers['x-amz-bucket-region'] ?? valueIn(xml, 'Region') ?? region);
    if (mayMove && home !== region && REGION.test(home)) {
      regions.set(`${account.endpoint} ${name}`, home);
      return this.call(call, file, false);
    }
    // The rest of the body may repeat the request's key and signature.
    const code = valueIn(xml, 'Code')?.match(/^\w{1,64}$/)?.[0];
    if (code && POSTPONING_CODES.includes(code)) throw new Postponed(`the server answered ${code}`);
    if (code === 'NoSuchBucket')
      throw new PartwiseError('PATH_NOT_FOUND', `There is no bucket ${name}.`, { place: { file } });
    throw refusal(reply, file, code);
  }

  /** As `call`, with the reply read to its end. */
  async exchange(call: Call, file: string): Promise<{ reply: IncomingMessage; xml: string }> {
    const reply = await this.call(call, file);
    return { reply, xml: await text(reply) };
  }
}

const REGION = /^[a-z\d-]+$/i;

export function addressOf(bucket: string, endpoint: string, region: string): URL {
  if (endpoint !== '') {
    const url = URL.canParse(endpoint) && new URL(endpoint);
    if (url && /^https?:$/.test(url.protocol))
      return new URL(`${url.origin}${url.pathname.replace(/\/$/, '')}/${bucket}`);
    throw new PartwiseError(
      'INVALID_OPTION',
      'The endpoint for S3 must be a URL that starts with http:// or https://.',
    );
  }
  if (!REGION.test(region)) throw new PartwiseError('INVALID_OPTION', `'${region}' is not the name of a region.`);
  const domain = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  // Amazon's certificate covers only a bucket whose name is one label of a host's.
  return new URL(/^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${domain}` : `https://${domain}/${bucket}`);
}

const escapeUri = (text: string) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

function opened(body: Body) {
  if (body instanceof Uint8Array) return body;
  return body.start === body.end
    ? new Uint8Array(0)
    : createReadStream(body.path, { start: body.start, end: body.end - 1 });
}

/** With its hash in the signature, the store refuses a body that was damaged on the way. */
async function describeBody(body: Body) {
  const hash = createHash('sha256');
  const source = opened(body);
  for await (const chunk of source instanceof Uint8Array ? [source] : source) hash.update(chunk);
  const length = body instanceof Uint8Array ? body.length : body.end - body.start;
  return { 'content-length': String(length), 'x-amz-content-sha256': hash.digest('hex') };
}
