import { parseAddress } from '../../packages/engine/src/spark/connect/address.ts';
import { Channel } from '../../packages/engine/src/spark/connect/channel.ts';
import { RemoteSession } from '../../packages/engine/src/spark/connect/remote-session.ts';
import { remote } from './sessions.js';

/** Runs statements in one session, as they are: Partwise's parser does not see them. */
export async function runOnSpark(statements, address = remote) {
  const channel = new Channel(parseAddress(address));
  const session = new RemoteSession(channel);
  try {
    for (const text of statements) {
      for await (const _ of session.execute({ root: { sql: { text } } }, new AbortController().signal));
    }
  } finally {
    await session.release();
    channel.close();
  }
}
