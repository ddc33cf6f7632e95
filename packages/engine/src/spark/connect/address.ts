import { PartwiseError } from '#planner/errors';

/** What a connection string says. */
export interface Address {
  /** `host:port`, the only part that may be shown. */
  readonly target: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly token?: string;
  readonly userId: string;
  readonly userAgent: string;
  /** The other parameters, which Spark Connect sends with each call. */
  readonly headers: Readonly<Record<string, string>>;
}

const FORM = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(;.*)?)?$/is;

const PRINTABLE = /^[ -~]+$/;

/** Never quotes the string, which may hold a token anywhere if it is mistyped. */
const invalid = (reason: string) => new PartwiseError('INVALID_CONNECT_URL', `The remote address ${reason}.`);

export function parseAddress(url: string): Address {
  const [, host, port = '15002', rest = ''] = (typeof url === 'string' && FORM.exec(url)) || [];
  if (!host || Number(port) > 65535) throw invalid('must look like sc://host:15002 or sc://host:443/;use_ssl=true');
  const parameters = Object.fromEntries(rest.split(';').filter(Boolean).map(parseParameter));
  const {
    token = tokenOfEnvironment(),
    use_ssl: ssl,
    user_id = '',
    user_agent = 'partwise',
    session_id,
    ...headers
  } = parameters;
  if (session_id !== undefined) throw invalid('cannot have a session_id: Partwise opens sessions of its own');
  if (ssl !== undefined && !/^(true|false)$/i.test(ssl)) throw invalid('must have true or false for use_ssl');
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/i.test(host);
  const mustEncrypt = token !== undefined && !isLoopback;
  const usesTls = ssl === undefined ? mustEncrypt : ssl.toLowerCase() === 'true';
  if (mustEncrypt && !usesTls) throw invalid('has a token, which is not sent to another machine without use_ssl');
  return { target: `${host}:${port}`, isLoopback, usesTls, token, userId: user_id, userAgent: user_agent, headers };
}

function tokenOfEnvironment(): string | undefined {
  const token = process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN?.trim() || undefined;
  if (token === undefined || PRINTABLE.test(token)) return token;
  throw invalid('takes its token from SPARK_CONNECT_AUTHENTICATE_TOKEN, which must be in printable ASCII');
}

function parseParameter(text: string): [string, string] {
  const [, key, encoded] = /^([\w.-]+)=(.+)$/s.exec(text) ?? [];
  try {
    const value = decodeURIComponent(encoded);
    if (key && !/-bin$/i.test(key) && PRINTABLE.test(value)) return [key.toLowerCase(), value];
  } catch {
    // A bad escape is reported like any other bad value.
  }
  throw invalid('must have parameters such as ;name=value, in printable ASCII');
}
