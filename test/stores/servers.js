// Servers on loopback, in this process, that count what they send and can be told to fail.
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer, request as send } from 'node:http';
import { join } from 'node:path';

/**
 * `fault(request, response, serve)`, while it is set, answers in place of the server. `requests` has each one's method,
 * URL and headers, and `bytes` is the size of the bodies served.
 */
async function listen(answer) {
  const server = createServer((request, response) => {
    const { method, url, headers } = request;
    state.requests.push({ method, url, headers });
    const serve = (to = response) => answer(request, to, state);
    return state.fault ? state.fault(request, response, serve) : serve();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const state = {
    url: `http://127.0.0.1:${server.address().port}`,
    reset: () => Object.assign(state, { requests: [], bytes: 0, fault: undefined }),
    close: () => server.close().closeAllConnections(),
  };
  return state.reset();
}

export const fileServer = (root) =>
  listen((request, response, state) => {
    const path = join(root, decodeURIComponent(request.url.split('?')[0]));
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return response.writeHead(404).end();
    const [, from, to] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '') ?? [];
    const body = readFileSync(path).subarray(Number(from ?? 0), to && Number(to) + 1);
    if (from && body.length === 0) return response.writeHead(416).end();
    const range = from && { 'content-range': `bytes ${from}-${Number(from) + body.length - 1}/${stats.size}` };
    state.bytes += body.length;
    response.writeHead(from ? 206 : 200, { ...range, etag: `"${stats.mtimeMs}"`, 'content-length': body.length });
    return response.end(body);
  });

export const proxyTo = (endpoint) =>
  listen((request, response, state) => {
    const { method, url: path, headers } = request;
    // A request that came on a connection of its own goes on through one.
    const agent = headers.connection === 'close' ? false : undefined;
    const upstream = send(endpoint, { method, path, headers, agent }, (reply) => {
      const chunks = [];
      reply.on('data', (chunk) => chunks.push(chunk));
      reply.on('end', () => {
        const body = Buffer.concat(chunks);
        state.bytes += body.length;
        response.writeHead(reply.statusCode, reply.headers);
        response.end(body);
      });
    });
    upstream.on('error', () => request.socket.destroy());
    request.on('error', () => upstream.destroy()).pipe(upstream);
  });

/** Faults, each for `onEvery` or `onFirst`. */
export const FAULTS = {
  'a 429': (_, response) => response.writeHead(429, { 'retry-after': '0' }).end(),
  'a 503': (_, response) => response.writeHead(503).end(),
  'a cut connection': (request) => request.socket.destroy(),
  'half a reply': (request, response, serve) =>
    serve({
      writeHead: (...head) => response.writeHead(...head),
      end: (body = Buffer.alloc(0)) => response.write(body.subarray(0, body.length >> 1), () => request.socket.end()),
    }),
  'a lost reply': (request, _, serve) => serve({ writeHead() {}, end: () => request.socket.destroy() }),
};

/** Meets the first attempt at each different request with the fault. */
export function onFirst(fault) {
  const seen = new Set();
  return (request, response, serve) => {
    const key = [request.method, request.url, request.headers.range?.split('-')[1]].join(' ');
    return seen.size === seen.add(key).size ? serve() : fault(request, response, serve);
  };
}

export const onEvery = (matches, fault) => (request, response, serve) =>
  matches(request) ? fault(request, response, serve) : serve();
