import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readAll } from '#worker/storage/stores/store';
import { testFolders } from '../formats/fixtures.js';

/** What every store that can write must do. `open` gives a store and a folder in it that does not exist yet. */
export function storeContract(open) {
  const newFolder = testFolders();
  const textAt = async (store, path, range) => String(await readAll(store, await store.stat(path), range));

  test('puts, lists, reads and deletes', async () => {
    const { store, root } = await open();
    for (const name of ['b', 'a/é +&.x', 'a.b', 'a/c/d', '_e/f'])
      await store.put(store.join(root, name), Buffer.from(name));
    const folder = await store.stat(root);
    const listed = async (options) =>
      (await store.list(folder, options)).map(({ trail, kind }) => `${trail.join('/')} ${kind}`);
    expect(await listed({ prefix: 'a' })).toEqual(['a folder', 'a.b file']);
    expect(await listed({ deep: true, accept: (name) => name !== '_e' })).toEqual([
      'a/c/d file',
      'a/é +&.x file',
      'a.b file',
      'b file',
    ]);
    expect(await textAt(store, store.join(root, 'a/c/d'), { start: 1, end: 4 })).toBe('/c/');
    for (const _ of [1, 2]) await store.delete(store.join(root, 'b'));
    expect([await store.stat(store.join(root, 'b')), await store.stat(store.join(root, 'a.b', ''))]).toEqual([
      undefined,
      undefined,
    ]);
    for (const _ of [1, 2]) await store.deleteFolder(store.join(root, 'a'));
    expect(await listed({ deep: true })).toEqual(['_e/f file', 'a.b file']);
  });

  test.each([
    ['bytes', (text) => Buffer.from(text)],
    [
      'large files',
      (text) => {
        const path = join(newFolder(), 'content');
        writeFileSync(path, text.padEnd(17 * 2 ** 20));
        return { path };
      },
    ],
  ])('of writers that race with %s, one wins', async (_, contentOf) => {
    const { store, root } = await open();
    const path = store.join(root, 'log', '0.json');
    const winners = async (names, put) => {
      const results = await Promise.all(names.map((name) => put(contentOf(name))));
      expect(names.filter((_, index) => results[index])).toEqual([(await textAt(store, path)).trim()]);
    };
    await winners(['a', 'b', 'c'], (content) => store.putIfAbsent(path, content));
    const old = await store.stat(path);
    await winners(['d', 'e', 'f'], (content) => store.putIfUnchanged(old, content));
    await expect(readAll(store, old)).rejects.toMatchObject({ code: 'FAILED_READ_FILE.FILE_CHANGED' });
  });
}
