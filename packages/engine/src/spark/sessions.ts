import type { Channel } from './connect/channel.js';
import { type Config, RemoteSession } from './connect/remote-session.js';
import { configKey } from './translation.js';

/** Sessions that are kept while no job uses them. */
const MAX_IDLE = 4;

interface Entry {
  readonly session: RemoteSession;
  readonly ready: Promise<void>;
  users: number;
}

export interface Lease {
  readonly session: RemoteSession;
  /** `isBroken` says that the server no longer knows the session. */
  end(isBroken: boolean): void;
}

/** Settings belong to a whole session on the server, so jobs share one only if their settings are the same. */
export class Sessions {
  private readonly entries = new Map<string, Entry>();
  private readonly closing = new AbortController();
  private readonly releases = new Set<Promise<void>>();

  constructor(private readonly channel: Channel) {}

  /** A session that is not `shared` ends with its lease, and may be reconfigured. */
  async lease(config: Config, shared: boolean, signal: AbortSignal): Promise<Lease> {
    const key = shared ? configKey(config) : crypto.randomUUID();
    const entry = this.entries.get(key) ?? this.open(config);
    // The order of the map is that of last use.
    this.entries.delete(key);
    this.entries.set(key, entry);
    entry.users++;
    const end = (isBroken: boolean) => {
      entry.users--;
      if (isBroken || !shared) this.drop(key, entry);
      const idle = [...this.entries].filter(([, { users }]) => users === 0);
      if (idle.length > MAX_IDLE) this.drop(...idle[0]);
    };
    try {
      await unlessAborted(entry.ready, signal);
    } catch (error) {
      end(!signal.aborted);
      throw error;
    }
    return { session: entry.session, end };
  }

  async close(): Promise<void> {
    this.closing.abort();
    for (const [key, entry] of this.entries) this.drop(key, entry);
    await Promise.all(this.releases);
    this.channel.close();
  }

  private open(config: Config): Entry {
    const session = new RemoteSession(this.channel);
    return { session, ready: session.configure(config, this.closing.signal), users: 0 };
  }

  private drop(key: string, entry: Entry): void {
    if (this.entries.get(key) !== entry) return;
    this.entries.delete(key);
    const release = entry.session.release().then(() => void this.releases.delete(release));
    this.releases.add(release);
  }
}

function unlessAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const stop = () => reject(signal.reason);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
    if (signal.aborted) stop();
    else signal.addEventListener('abort', stop);
  });
}
