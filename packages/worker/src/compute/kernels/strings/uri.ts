// RFC 2396 as java.net.URI reads it. The WHATWG URL class would normalise the parts, and accept far more.

export interface Uri {
  readonly scheme?: string;
  readonly authority?: string;
  readonly userInfo?: string;
  readonly host?: string;
  readonly path?: string;
  readonly query?: string;
  readonly fragment?: string;
}

const FORBIDDEN = /[\p{Cc}\p{Z}"<>\\^`{|}]|%(?![\da-fA-F]{2})/u;
const PARTS = /^(?:([^:/?#]*):)?((?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?)(?:#([^#]*))?$/;
const SERVER = /^(?:([^@[\]]*)@)?(\[[\da-fA-F:.]*:[\da-fA-F:.]*(?:%[\w.]+)?\]|[a-zA-Z\d.-]+)(?::(\d*))?$/;

function isHost(host: string): boolean {
  if (host.startsWith('[')) return true;
  if (/^\d+(\.\d+){3}$/.test(host)) return host.split('.').every((part) => Number(part) < 256);
  const labels = host.replace(/\.$/, '').split('.');
  return (
    labels.every((label) => !/^$|^-|-$/.test(label)) && (labels.length === 1 || !/^\d/.test(labels[labels.length - 1]))
  );
}

export function parseUri(text: string): Uri | null {
  const parts = FORBIDDEN.test(text) ? null : PARTS.exec(text);
  if (!parts) return null;
  const [, scheme, specific, authority, path, query, fragment] = parts;
  if (scheme !== undefined && (!/^[a-zA-Z][a-zA-Z\d+.-]*$/.test(scheme) || specific === '')) return null;
  if (scheme !== undefined && !specific.startsWith('/')) return { scheme, fragment };
  if (/[[\]]/.test(path) || (specific === '//' && fragment === undefined)) return null;
  const uri = { scheme, authority: authority || undefined, path, query, fragment };
  const server = authority ? SERVER.exec(authority) : null;
  if (server && isHost(server[2]) && Number(server[3] ?? 0) < 2 ** 31)
    return { ...uri, userInfo: server[1], host: server[2] };
  // An authority that names no server, such as one with an underscore, is valid but has no host.
  return /[[\]]/.test(authority ?? '') ? null : uri;
}
