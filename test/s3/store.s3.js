import { expect, test } from 'vitest';
import { storeOf } from '#worker/storage/stores/registry';
import { storeContract } from '../stores/contract.js';
import { FAULTS, onEvery, onFirst } from '../stores/servers.js';
import { testBucket } from './buckets.js';

const { s3, proxy, newPrefix, keysIn, openUploads } = await testBucket();
const store = await storeOf('s3://', { s3 });
const LARGE = Buffer.alloc(17 * 2 ** 20);

storeContract(() => ({ store, root: newPrefix() }));

test.each([
  ['small', Buffer.from('a'), ({ method }) => method === 'PUT'],
  ['large', LARGE, ({ method, url }) => method === 'POST' && url.includes('uploadId')],
])('a %s put-if-absent whose reply is lost knows whether it won', async (_, content, isLastStep) => {
  const path = `${newPrefix()}/0.json`;
  for (const expected of [true, false]) {
    proxy.fault = onEvery(isLastStep, onFirst(FAULTS['a lost reply']));
    expect(await store.putIfAbsent(path, content)).toBe(expected);
  }
  expect(await openUploads()).toBe(0);
});

test('a writer that lost a race knows so after a refusal, but not after a lost reply', async () => {
  const path = `${newPrefix()}/a`;
  await store.put(path, Buffer.from('a'));
  const old = await store.stat(path);
  await store.put(path, Buffer.from('b'));
  const replace = (fault) => {
    proxy.fault = onEvery(({ method }) => method === 'PUT', onFirst(fault));
    return store.putIfUnchanged(old, Buffer.from('c'));
  };
  const conflict = (_, response) =>
    response.writeHead(409).end('<Error><Code>ConditionalRequestConflict</Code></Error>');
  expect([await replace(conflict), await replace(FAULTS['a 503'])]).toEqual([false, false]);
  await expect(replace(FAULTS['a lost reply'])).rejects.toThrow('may or may not');
});

test('an upload that fails or is cancelled leaves no parts', async () => {
  const root = newPrefix();
  const isSecondPart = ({ url }) => url.includes('partNumber=2');
  proxy.fault = onEvery(isSecondPart, FAULTS['a 503']);
  await expect(store.put(`${root}/a`, LARGE)).rejects.toMatchObject({ code: 'STORE_REQUEST_FAILED' });
  const stop = new AbortController();
  proxy.fault = onEvery(isSecondPart, (_request, _response, serve) => {
    stop.abort(new Error('enough'));
    serve();
  });
  await expect((await storeOf(root, { s3 }, stop.signal)).put(`${root}/a`, LARGE)).rejects.toThrow('enough');
  expect([await keysIn(root), await openUploads()]).toEqual([[], 0]);
});

test('a listing goes through all its pages', async () => {
  const root = newPrefix();
  const names = Array.from({ length: 1005 }, (_, n) => `é+ ${String(n).padStart(4, '0')}`);
  for (let start = 0; start < names.length; start += 50)
    await Promise.all(names.slice(start, start + 50).map((name) => store.put(`${root}/${name}`, Buffer.alloc(0))));
  expect(await keysIn(root)).toEqual(names);
});
