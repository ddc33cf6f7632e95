import { Session } from './api/session.js';
import type { Backend } from './backend/backend.js';
import { LocalBackend } from './local/local-backend.js';
import type { EngineOptions, SessionOptions } from './session-options.js';

async function openBackend(options: EngineOptions): Promise<Backend> {
  const local = new LocalBackend(options);
  if (options.remote === undefined) return local;
  return new (await import('./spark/spark-backend.js')).SparkBackend(options.remote, local);
}

const loadChecks = async () => ({
  check: (await import('./check/run-check.js')).check,
  profile: (await import('./profile/run-profile.js')).profile,
});

export const createSession = (options: SessionOptions = {}) => new Session(options, { openBackend, loadChecks });
