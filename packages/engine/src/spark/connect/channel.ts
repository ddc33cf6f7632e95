import * as grpc from '@grpc/grpc-js';
import { PartwiseError } from '#planner/errors';
import type { Address } from './address.js';
import type { ExecuteResponse, Responses } from './messages.js';
import { decode, encode } from './protocol.js';

const SERVICE = '/spark.connect.SparkConnectService';
/** How long a connection may take to open, and how often a waiting call has the server asked whether it is alive. */
const PROBE_INTERVAL_MS = 10_000;
/** Long enough for a driver's garbage collection. */
const PROBE_DEADLINE_MS = 30_000;

interface CallOptions {
  readonly signal?: AbortSignal;
  readonly timeoutMs?: number;
}

/** A gRPC channel to one server. No call outlives the server, and an idle channel does not keep Node.js alive. */
export class Channel {
  hasAnswered = false;
  private client: grpc.Client;
  private readonly connect: () => grpc.Client;
  private readonly metadata = new grpc.Metadata();

  constructor(readonly address: Address) {
    const { target, usesTls, isLoopback, token, headers, userAgent } = address;
    for (const [name, value] of Object.entries(headers)) this.metadata.set(name, value);
    if (token !== undefined) this.metadata.set('authorization', `Bearer ${token}`);
    const credentials = usesTls ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
    this.connect = () =>
      new grpc.Client(`dns:${target}`, credentials, {
        'grpc.max_receive_message_length': -1,
        'grpc.max_reconnect_backoff_ms': 1000,
        'grpc.service_config_disable_resolution': 1,
        'grpc.use_local_subchannel_pool': 1,
        'grpc.enable_http_proxy': isLoopback ? 0 : 1,
        'grpc.primary_user_agent': userAgent,
      });
    this.client = this.connect();
  }

  call<Method extends keyof Responses>(method: Method, request: object, { signal, timeoutMs }: CallOptions = {}) {
    return new Promise<Responses[Method]>((resolve, reject) => {
      signal?.throwIfAborted();
      const call = this.usableClient().makeUnaryRequest(
        `${SERVICE}/${method}`,
        (message: object) => encode(`${method}Request`, message),
        (bytes) => decode<Responses[Method]>(`${method}Response`, bytes),
        request,
        this.metadata,
        timeoutMs === undefined ? {} : { deadline: Date.now() + timeoutMs },
        (error, response) => {
          const stopped = watch?.end();
          this.hasAnswered ||= response !== undefined;
          if (response) resolve(response);
          else reject(stopped ?? error);
        },
      );
      const watch = timeoutMs === undefined ? this.watch(call, request, signal) : undefined;
    });
  }

  async *stream(method: 'ExecutePlan' | 'ReattachExecute', request: object, signal: AbortSignal) {
    signal.throwIfAborted();
    const call = this.usableClient().makeServerStreamRequest(
      `${SERVICE}/${method}`,
      (message: object) => encode(`${method}Request`, message),
      (bytes) => decode<ExecuteResponse>('ExecutePlanResponse', bytes),
      request,
      this.metadata,
    );
    const watch = this.watch(call, request, signal);
    // Cancelling raises an error, also when the reader has left.
    call.on('error', () => {}).on('status', watch.end);
    try {
      yield* call as AsyncIterable<ExecuteResponse>;
    } catch (error) {
      throw watch.end() ?? error;
    } finally {
      watch.end();
      call.cancel();
    }
  }

  close(): void {
    this.client.close();
  }

  unavailable(detail: string): PartwiseError {
    const reason = `Spark at ${this.address.target} cannot be reached, or the connection was lost: ${detail}`;
    return new PartwiseError('REMOTE_UNAVAILABLE', reason);
  }

  /** A client that has failed to connect fails its next call unheard, even if the server is back by then. */
  private usableClient(): grpc.Client {
    if (this.client.getChannel().getConnectivityState(false) === grpc.connectivityState.TRANSIENT_FAILURE) {
      this.client.close();
      this.client = this.connect();
    }
    return this.client;
  }

  /**
   * Cancels the call when the signal aborts or the server falls silent; `end` then gives the reason. HTTP/2 pings would
   * be simpler, but Spark hangs up on a client that sends them more often than every five minutes.
   */
  private watch(
    call: { cancel(): void },
    { sessionId, user }: { sessionId?: string; user?: object },
    signal?: AbortSignal,
  ) {
    let reason: unknown;
    const stop = (why: unknown) => {
      reason ??= why;
      call.cancel();
    };
    const probe = () => {
      if (this.client.getChannel().getConnectivityState(false) === grpc.connectivityState.CONNECTING)
        return stop(this.unavailable(`no connection within ${PROBE_INTERVAL_MS / 1000} seconds.`));
      this.call('AnalyzePlan', { sessionId, user, version: {} }, { timeoutMs: PROBE_DEADLINE_MS }).catch(({ code }) => {
        if (code === grpc.status.DEADLINE_EXCEEDED)
          stop(this.unavailable(`no answer for ${PROBE_DEADLINE_MS / 1000} seconds.`));
      });
    };
    const timer = setInterval(probe, PROBE_INTERVAL_MS).unref();
    const abort = () => stop(signal?.reason);
    signal?.addEventListener('abort', abort);
    return {
      end() {
        clearInterval(timer);
        signal?.removeEventListener('abort', abort);
        return reason;
      },
    };
  }
}
