import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { typeErrors } from '../type-check.js';
import { longJob } from './long-job.js';

const MISTAKES = 'test/api/types/mistakes.ts';
writeFileSync('test/api/types/long-job.generated.ts', longJob(200));
const errors = typeErrors('test/api/types');

test('types are inferred through the chain', () => {
  expect(errors.filter(({ file }) => file !== MISTAKES).map(({ message }) => message)).toEqual([]);
});

const mistakes = readFileSync(MISTAKES, 'utf8')
  .split('\n')
  .flatMap((text, i) => (text.includes('; // ') ? [[...text.split('; // '), i + 1]] : []));

test.each(mistakes)('%s says "%s"', (_, message, line) => {
  expect(errors.find((error) => error.file === MISTAKES && error.line === line)?.message).toContain(message);
});
