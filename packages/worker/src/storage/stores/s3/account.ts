// Where a session's requests go, and as whom. AWS's own packages find the credentials and sign.
import { Sha256 } from '@smithy/core/checksum';
import { getProfileName, loadSharedConfigFiles } from '@smithy/core/config';
import { SignatureV4 } from '@smithy/signature-v4';
import { PartwiseError } from '#planner/errors';
import type { FileAccess, S3Credentials } from '../access.js';
import { messageOf } from '../file-errors.js';

type Options = NonNullable<FileAccess['s3']>;

/** As in AWS's SDK, credentials are renewed this long before they expire, or else at half their life. */
const RENEWAL_MS = 300_000;

const accounts = new WeakMap<Options, Promise<Account>>();

export function accountOf(options: Options = {}): Promise<Account> {
  const account = accounts.get(options) ?? placeOf(options).then((place) => new Account(options, ...place));
  accounts.set(options, account);
  return account;
}

/** The endpoint, which is empty for Amazon's own, and the region. */
async function placeOf(options: Options): Promise<[endpoint: string, region: string]> {
  if (options.endpoint !== undefined && options.region !== undefined) return [options.endpoint, options.region];
  const { env } = process;
  const { configFile, credentialsFile } = await loadSharedConfigFiles();
  const profile = { ...credentialsFile[getProfileName({})], ...configFile[getProfileName({})] };
  const service = configFile[`services.${profile.services}`]?.['s3.endpoint_url'];
  const endpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || service || profile.endpoint_url || '';
  const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || profile.region || 'us-east-1';
  return [options.endpoint ?? endpoint, options.region ?? region];
}

export class Account {
  private latest: Promise<S3Credentials | undefined> | undefined;
  private renewAt = 0;

  constructor(
    private readonly options: Options,
    readonly endpoint: string,
    readonly region: string,
  ) {
    if (options.current) this.keep(Promise.resolve(options.current));
  }

  /** Undefined if there are none, and requests go unsigned. */
  credentials(): Promise<S3Credentials | undefined> {
    return this.latest && Date.now() < this.renewAt ? this.latest : this.keep(this.find());
  }

  /** The headers, with those that sign the request. */
  async sign(request: Parameters<SignatureV4['presign']>[0], region: string): Promise<Record<string, string>> {
    const credentials = await this.credentials();
    if (!credentials) return request.headers;
    const signer = new SignatureV4({ service: 's3', region, credentials, sha256: Sha256, uriEscapePath: false });
    return (await signer.sign(request)).headers;
  }

  /** Another thread cannot call the program's provider, but it can renew what AWS's own has given. */
  async share(): Promise<Options> {
    const { endpoint, region, options } = this;
    const found = await this.credentials();
    if (!found) return { endpoint, region, credentials: 'anonymous' };
    const { accessKeyId, secretAccessKey, sessionToken, expiration } = found;
    const current = { accessKeyId, secretAccessKey, sessionToken, expiration };
    return { endpoint, region, current, credentials: options.credentials && current };
  }

  private keep(found: Promise<S3Credentials | undefined>) {
    this.latest = found;
    this.renewAt = Number.POSITIVE_INFINITY;
    const lifeOf = (credentials?: S3Credentials) =>
      Number(credentials?.expiration ?? Number.POSITIVE_INFINITY) - Date.now();
    found
      .then(lifeOf, () => 0)
      .then((life) => {
        this.renewAt = Date.now() + Math.max(life - RENEWAL_MS, life / 2);
      });
    return found;
  }

  private async find(): Promise<S3Credentials | undefined> {
    const { credentials } = this.options;
    if (credentials === 'anonymous') return undefined;
    if (typeof credentials === 'object') return credentials;
    try {
      return await (credentials ?? (await import('@aws-sdk/credential-provider-node')).defaultProvider())();
    } catch (cause) {
      const advice = "Set AWS's variables or the s3 option, whose credentials may be 'anonymous' for a public bucket";
      const reason = `There are no credentials for S3: ${messageOf(cause).replace(/\.$/, '')}. ${advice}.`;
      throw new PartwiseError('STORE_ACCESS_DENIED', reason);
    }
  }
}
