import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from './channel.js';
import { errorClassOf, explainFailure } from './failure.js';
import type { ExecuteResponse, Plan, Relation, Responses, TypeMessage } from './messages.js';
import { Retries } from './retries.js';

export type Config = Readonly<Record<string, string>>;

/** No setting of Spark's, but a list in JSON of the names to USE. */
export const USES = 'partwise.uses';

/** The settings alone, and the statements that lead from the database of `before` to that of `config`. */
export function splitConfig({ [USES]: uses, ...settings }: Config, before: Config): [Config, string[]] {
  const names: string[] = uses === before[USES] ? [] : uses ? JSON.parse(uses) : ['spark_catalog.default'];
  return [settings, names.map((name) => `USE ${name}`)];
}

const EXPLAIN_FORMATTED = 5;
const INTERRUPT_BY_ID = 3;
/** For calls that only tidy up or add detail, which must not hold up an error. */
const BRIEFLY = { timeoutMs: 5000 };
const INTERRUPT_ATTEMPTS = 5;

/** One session on the server, which comes into being with the first call. */
export class RemoteSession {
  private readonly ids: { sessionId: string; user: { id: string }; client: string; serverSessionId?: string };
  private config: Config = {};
  private readonly releases = new Set<Promise<unknown>>();

  constructor(private readonly channel: Channel) {
    const { userId, userAgent } = channel.address;
    this.ids = { sessionId: crypto.randomUUID(), user: { id: userId }, client: userAgent };
  }

  async configure(config: Config, signal: AbortSignal): Promise<void> {
    const [settings, statements] = splitConfig(config, this.config);
    const keys = Object.keys(this.config).filter((key) => !(key in config) && key !== USES);
    if (keys.length > 0) await this.ask('Config', { operation: { unset: { keys } } }, signal);
    const pairs = Object.entries(settings).map(([key, value]) => ({ key, value }));
    // With this id on each call, a restarted server refuses the call. It would otherwise run without the settings.
    this.ids.serverSessionId = (await this.ask('Config', { operation: { set: { pairs } } }, signal)).serverSessionId;
    for (const text of statements) for await (const _ of this.execute({ root: { sql: { text } } }, signal));
    this.config = config;
  }

  async schema(root: Relation, signal: AbortSignal): Promise<TypeMessage> {
    return (await this.ask('AnalyzePlan', { schema: { plan: { root } } }, signal)).schema.type;
  }

  async explain(root: Relation, signal: AbortSignal): Promise<string> {
    const explain = { plan: { root }, explainMode: EXPLAIN_FORMATTED };
    return (await this.ask('AnalyzePlan', { explain }, signal)).explain.text.trim();
  }

  /** Ends only once the server has said that the result is complete. Leaving early interrupts the work. */
  async *execute(plan: Plan, signal: AbortSignal): AsyncGenerator<ExecuteResponse> {
    const operation = { ...this.ids, operationId: crypto.randomUUID() };
    const options = [{ reattach: { reattachable: true } }];
    const retries = new Retries(this.channel, signal);
    let lastResponseId: string | undefined;
    let isSent = false;
    let hasEnded = false;
    try {
      // The server ends a stream after two minutes or a gigabyte. Then, as after a lost connection, it has the rest.
      while (!hasEnded) {
        const responses = isSent
          ? this.channel.stream('ReattachExecute', { ...operation, lastResponseId }, signal)
          : this.channel.stream('ExecutePlan', { ...operation, plan, options }, signal);
        isSent = true;
        try {
          for await (const response of responses) {
            signal.throwIfAborted();
            retries.reset();
            lastResponseId = response.responseId;
            hasEnded ||= response.complete !== undefined;
            yield response;
          }
        } catch (error) {
          if (!lastResponseId && errorClassOf(error) === 'INVALID_HANDLE.OPERATION_NOT_FOUND') isSent = false;
          else if (!hasEnded && !(await retries.after(error))) throw error;
        }
      }
    } catch (error) {
      hasEnded ||= !signal.aborted;
      throw await this.explained(error);
    } finally {
      if (!hasEnded) await this.interrupt(operation, lastResponseId ? 1 : INTERRUPT_ATTEMPTS).catch(() => {});
      const release = this.channel.call('ReleaseExecute', { ...operation, all: {} }, BRIEFLY).catch(() => {});
      this.releases.add(release);
      release.then(() => this.releases.delete(release));
    }
  }

  /** Never fails: the server drops an idle session by itself in the end. */
  async release(): Promise<void> {
    await Promise.all(this.releases);
    if (this.ids.serverSessionId) await this.channel.call('ReleaseSession', this.ids, BRIEFLY).catch(() => {});
  }

  /** An interruption can overtake the plan that it is meant for. */
  private async interrupt(operation: object, attempts: number): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      const { interrupted } = await this.channel.call('Interrupt', { ...operation, type: INTERRUPT_BY_ID }, BRIEFLY);
      if (interrupted.length > 0 || attempt === attempts) return;
      await sleep(50 * attempt);
    }
  }

  private async ask<Method extends keyof Responses>(method: Method, request: object, signal: AbortSignal) {
    const retries = new Retries(this.channel, signal);
    for (;;) {
      try {
        return await this.channel.call(method, { ...this.ids, ...request }, { signal });
      } catch (error) {
        if (!(await retries.after(error))) throw await this.explained(error);
      }
    }
  }

  private explained(error: unknown): Promise<unknown> {
    return explainFailure(error, this.channel, async (errorId) => {
      return (await this.channel.call('FetchErrorDetails', { ...this.ids, errorId }, BRIEFLY)).errors;
    });
  }
}
