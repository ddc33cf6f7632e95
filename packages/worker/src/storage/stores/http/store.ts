import type { IncomingMessage } from 'node:http';
import { unescape as unescapeUrl } from 'node:querystring';
import { internalError, PartwiseError } from '#planner/errors';
import { accessDenied, type FileAccess, isBelow } from '../access.js';
import type { OpenStore } from '../store.js';
import { download, extentOf, GET_STATUSES, modifiedOf, versionOf } from './download.js';
import { Retries, refusal, requestFailed, send } from './send.js';

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

function onlyReads(): never {
  throw internalError('HTTP was asked for more than a file.');
}

/** Single files on a web server. */
export const httpStore: OpenStore = (access, signal) => ({
  readsOnlyFiles: true,
  async stat(path) {
    const name = nameOf(parseUrl(path));
    // Not HEAD, for which a signed URL is not valid.
    const reply = await new Retries(name, signal).run(() => get(path, { range: 'bytes=0-0' }, access, signal));
    if (reply.statusCode === 206) reply.on('error', () => {}).resume();
    else reply.destroy();
    if (reply.statusCode === 404) return undefined;
    const size = reply.statusCode === 416 ? 0 : extentOf(reply).size;
    const kind = reply.statusCode === 200 || Number.isNaN(size) ? 'stream' : 'file';
    return { name, path, kind, size: size || 0, modifiedMs: modifiedOf(reply), version: versionOf(reply) };
  },
  read: (file, range) => download(file, range, (headers) => get(file.path, headers, access, signal), signal),
  join: onlyReads,
  list: onlyReads,
  put: onlyReads,
  putIfAbsent: onlyReads,
  putIfUnchanged: onlyReads,
  delete: onlyReads,
  deleteFolder: onlyReads,
});

/** Without a password or a query, which may be a signature. */
const nameOf = ({ origin, pathname }: URL) => origin + pathname;

function parseUrl(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) && new URL(text, base);
  if (url && /^https?:$/.test(url.protocol)) return url;
  if (base) throw requestFailed('the server redirects to something other than an HTTP address', nameOf(base));
  throw new PartwiseError('INVALID_PARAMETER_VALUE', `${text} is not a URL.`);
}

async function get(
  path: string,
  given: Record<string, string>,
  access: FileAccess,
  signal?: AbortSignal,
): Promise<IncomingMessage> {
  const first = parseUrl(path);
  const user = (first.username || first.password) && unescapeUrl(`${first.username}:${first.password}`);
  for (let url = first, hops = 0; hops <= MAX_REDIRECTS; hops++) {
    permit(url, access);
    const headers: Record<string, string> = { ...given, 'accept-encoding': 'identity', 'user-agent': 'partwise' };
    if (user && url.origin === first.origin) headers.authorization = `Basic ${Buffer.from(user).toString('base64')}`;
    const reply = await send({ method: 'GET', origin: url.origin, path: url.pathname + url.search, headers }, signal);
    const {
      statusCode = 0,
      headers: { location },
    } = reply;
    if (GET_STATUSES.includes(statusCode)) return reply;
    reply.destroy();
    if (!REDIRECTS.includes(statusCode) || location === undefined) throw refusal(reply, nameOf(first));
    const next = parseUrl(location, url);
    if (url.protocol === 'https:' && next.protocol === 'http:')
      throw requestFailed('the server redirects from HTTPS to HTTP', nameOf(first));
    url = next;
  }
  throw requestFailed(`the server redirects more than ${MAX_REDIRECTS} times`, nameOf(first));
}

function permit(url: URL, { allowedFolders }: FileAccess): void {
  // A server may take an escaped slash for a plain one.
  const decoded = (each: URL) => each.origin + unescapeUrl(each.pathname);
  const allows = (prefix: string) => /^https?:/i.test(prefix) && isBelow(decoded(url), decoded(parseUrl(prefix)));
  if (allowedFolders && !allowedFolders.some(allows)) throw accessDenied(nameOf(url));
}
