import * as grpc from '@grpc/grpc-js';
import { PartwiseError } from '#planner/errors';
import type { Channel } from './channel.js';
import type { ErrorMessage } from './messages.js';
import { decode } from './protocol.js';

const { UNAUTHENTICATED, PERMISSION_DENIED, UNAVAILABLE, CANCELLED, UNIMPLEMENTED } = grpc.status;

type Status = { details: { value?: { metadata?: Record<string, string> } }[] };

const isStatus = (error: unknown): error is grpc.ServiceError =>
  error instanceof Error && 'metadata' in error && 'details' in error;

const isLost = ({ code, details }: grpc.ServiceError) =>
  code === UNAVAILABLE || code === CANCELLED || details.includes('RST_STREAM');

const infoOf = ({ metadata }: grpc.ServiceError) => {
  const [status] = metadata.get('grpc-status-details-bin');
  return typeof status === 'object' ? decode<Status>('Status', status).details[0]?.value?.metadata : undefined;
};

/** Spark's class for a failed call, where it gave one. */
export const errorClassOf = (error: unknown) => (isStatus(error) ? infoOf(error)?.errorClass : undefined);

/** Whether the call failed on its way, so that the server may well answer another. */
export const isPassing = (error: unknown) =>
  isStatus(error) && (infoOf(error) ? errorClassOf(error) === 'INVALID_CURSOR.DISCONNECTED' : isLost(error));

/**
 * A failed call as a PartwiseError under Spark's class. `details.fragment` is the SQL at fault, where Spark names it.
 * The gRPC error is not kept as the cause, since a proxy may have echoed the token into it.
 */
export async function explainFailure(
  error: unknown,
  channel: Channel,
  fetchChain: (errorId: string) => Promise<readonly ErrorMessage[]>,
): Promise<unknown> {
  if (!isStatus(error)) return error;
  const { target, token } = channel.address;
  const hideToken = (text: string) => (token ? text.replaceAll(token, '***') : text);
  const info = infoOf(error);
  if (!info) {
    const detail = hideToken(error.details);
    if (error.code === UNAUTHENTICATED || error.code === PERMISSION_DENIED)
      return new PartwiseError('REMOTE_UNAUTHENTICATED', `Spark at ${target} wants another token: ${detail}`);
    if (error.code === UNIMPLEMENTED) return channel.unavailable('it is not a Spark Connect server of version 4.');
    return isLost(error)
      ? channel.unavailable(detail.replace(/ Resolution note: $/, ''))
      : new PartwiseError('REMOTE_ERROR', detail);
  }
  const chain = info.errorId ? await fetchChain(info.errorId).catch(() => []) : [];
  const classed = chain.find(({ throwable }) => throwable?.errorClass);
  const code = info.errorClass ?? classed?.throwable?.errorClass ?? 'REMOTE_ERROR';
  const messages = [classed?.message ?? error.details, chain.at(-1)?.message ?? ''].map(plainMessage);
  const reason = messages[0].includes(messages[1]) ? messages[0] : messages.join(' ');
  const fragment = classed?.throwable?.contexts[0]?.fragment;
  return new PartwiseError(code, hideToken(reason), { details: { fragment } });
}

/** Without the class before it, and the SQL state, generated SQL, plan or stack after it. */
const plainMessage = (message: string) =>
  message
    .replace(/^\[[\w.]+\] /, '')
    .replace(/(?: SQLSTATE: \w{5}|\n== SQL|\nThis stopped SparkContext|; line \d+ pos \d+).*/s, '')
    .trim();
