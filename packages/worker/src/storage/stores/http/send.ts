// One request, and the policy by which it is tried again. Nothing of a URL or a reply's body gets into an error.
import { setMaxListeners } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { pipeline, type Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { PartwiseError } from '#planner/errors';

export interface Request {
  readonly method: string;
  readonly origin: string;
  /** With the query. It is sent as it is: a key may hold what a URL would resolve, such as `..`. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | Readable;
}

const MAX_ATTEMPTS = 6;
const FIRST_WAIT_MS = 100;
const MAX_WAIT_MS = 20_000;
const READ_STALL_MS = 10_000;
/** A store may be silent while it makes an object last. */
const WRITE_STALL_MS = 30_000;

const POSTPONING_STATUSES = [408, 429, 503];
const TRANSIENT_STATUSES = [500, 502, 504];
const NETWORK_FAULTS: Readonly<Record<string, string>> = {
  ECONNRESET: 'the connection was cut',
  EPIPE: 'the connection was cut',
  ECONNREFUSED: 'the connection was refused',
  ETIMEDOUT: 'the server stopped answering',
  EAI_AGAIN: "the host's name could not be looked up",
  EHOSTUNREACH: 'the host cannot be reached',
  ENETUNREACH: 'the network cannot be reached',
};

const POOL = { keepAlive: true, maxSockets: 256 };
const CLIENTS = {
  http: { request: http.request, agent: new http.Agent(POOL) },
  https: { request: https.request, agent: new https.Agent(POOL) },
};

/** A failure that another attempt may not meet. Its message is a clause. */
export class Transient extends Error {}

/** One by which the server says that it has not acted on the request. */
export class Postponed extends Transient {
  constructor(
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

export const requestFailed = (reason: string, file: string) =>
  new PartwiseError('STORE_REQUEST_FAILED', `The request failed: ${reason}.`, { place: { file } });

/** For a status that the caller has no use for. `detail` is the store's own word for it. */
export function refusal({ statusCode = 0 }: IncomingMessage, file: string, detail?: string): PartwiseError {
  const answer = `the server answered ${statusCode} ${http.STATUS_CODES[statusCode] ?? ''}${detail ? ` (${detail})` : ''}`;
  if (statusCode !== 401 && statusCode !== 403) return requestFailed(answer, file);
  return new PartwiseError('STORE_ACCESS_DENIED', `Access is denied: ${answer}.`, { place: { file } });
}

/** The caller reads the reply to its end, or destroys it. */
export function send(request: Request, signal: AbortSignal | undefined): Promise<IncomingMessage> {
  const { method, origin, path, headers, body } = request;
  const client = origin.startsWith('https:') ? CLIENTS.https : CLIENTS.http;
  const isRead = method === 'GET' || method === 'HEAD';
  const timeout = isRead ? READ_STALL_MS : WRITE_STALL_MS;
  // To a conditional write, a pooled connection that has died would look like a lost reply. MinIO closes one after a 412.
  const agent = 'if-match' in headers || 'if-none-match' in headers ? false : client.agent;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    let reply: IncomingMessage | undefined;
    const outgoing = client.request(origin, { method, path, headers, timeout, agent });
    // A write that has been sent in full is waited for, or it could take effect after the clean-up that follows.
    const cancel = () => (isRead || !outgoing.writableEnded) && outgoing.destroy(new Error('cancelled'));
    signal?.addEventListener('abort', cancel);
    outgoing.on('close', () => signal?.removeEventListener('abort', cancel));
    outgoing.on('timeout', () => (reply ?? outgoing).destroy(new Transient(NETWORK_FAULTS.ETIMEDOUT)));
    outgoing.on('error', (error: NodeJS.ErrnoException) => {
      // A connection that the server closed while it was idle says nothing about the server.
      const wasStale = !reply && !body && outgoing.reusedSocket && error.code === 'ECONNRESET';
      if (wasStale) resolve(send(request, signal));
      else reject(error);
    });
    outgoing.on('response', (incoming) => {
      reply = incoming;
      const { statusCode = 0, headers } = incoming;
      const isPostponed = POSTPONING_STATUSES.includes(statusCode);
      if (!isPostponed && !TRANSIENT_STATUSES.includes(statusCode)) return resolve(incoming);
      incoming.destroy();
      const answer = `the server answered ${statusCode}`;
      reject(isPostponed ? new Postponed(answer, waitAsked(headers['retry-after'])) : new Transient(answer));
    });
    if (!body || body instanceof Uint8Array) outgoing.end(body);
    else pipeline(body, outgoing, () => {});
  });
}

const waitAsked = (header = '') =>
  /^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - Date.now() || 0;

/** The failures of one operation. */
export class Retries {
  /** Whether an attempt that failed may have had its effect all the same. */
  inDoubt = false;
  private failures = 0;

  constructor(
    private readonly file: string,
    private readonly signal: AbortSignal | undefined,
  ) {
    // Each of a job's requests listens to its signal.
    if (signal) setMaxListeners(0, signal);
  }

  async run<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        await this.after(error);
      }
    }
  }

  /** Waits for the next attempt, or throws if there is to be none. */
  async after(error: unknown): Promise<void> {
    const { file, signal } = this;
    signal?.throwIfAborted();
    if (error instanceof PartwiseError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    const fault = error instanceof Transient ? message : NETWORK_FAULTS[code];
    if (!fault) throw requestFailed(message, file);
    this.inDoubt ||= !(error instanceof Postponed);
    if (++this.failures === MAX_ATTEMPTS)
      throw requestFailed(`${fault}, at the last of ${MAX_ATTEMPTS} attempts`, file);
    const backoff = FIRST_WAIT_MS * 2 ** (this.failures - 1) * (0.5 + Math.random());
    const wait = Math.min(MAX_WAIT_MS, Math.max(backoff, error instanceof Postponed ? error.waitMs : 0));
    await setTimeout(wait, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }

  /** An attempt that got further than the last starts the count anew. */
  progressed(): void {
    this.failures = 0;
  }
}
