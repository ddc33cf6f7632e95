import { createRequire } from 'node:module';

let crypto: typeof import('node:crypto') | undefined;

/** Few queries need OpenSSL, so no thread loads it at its start. */
export function loadCrypto(): typeof import('node:crypto') {
  crypto ??= createRequire(import.meta.url)('node:crypto') as typeof import('node:crypto');
  return crypto;
}
