// The short form of `npm run fuzz`.
import { expect, test } from 'vitest';
import { testFolders } from '../formats/fixtures.js';
import { fuzz, TARGETS } from './fuzz.js';

const newFolder = testFolders();

test.each(Object.keys(TARGETS))('mutated %s gives a result or a PartwiseError', async (target) => {
  const count = target === 'sql' ? 1500 : 300;
  const cases = [];
  for await (const each of fuzz({ target, seed: 1, count, folder: newFolder() })) cases.push(each);
  expect(cases.filter(({ fault }) => fault)).toEqual([]);
  // Mutations that nearly all pass, or nearly all fail, would test little.
  const share = cases.filter(({ outcome }) => outcome === 'result').length / count;
  expect(share).toBeGreaterThan(0.15);
  expect(share).toBeLessThan(0.9);
});
