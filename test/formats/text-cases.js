// Runs tables of cases that each read one text file.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testSession } from '../sql-cases.js';
import { failure, testFolders } from './fixtures.js';

class Fails {
  constructor(properties) {
    this.properties = properties;
  }
}

/** Stands for an error with this code, whose message holds `words`, at a place such as `{ line: 2, column: 1 }`. */
export const fails = (code, words = '', place = {}) =>
  new Fails({ code, message: expect.stringContaining(words), ...place });

export const malformed = (words, line, column) =>
  fails('MALFORMED_RECORD_IN_PARSING', words, column ? { line, column } : { line });

/** Gives a function that writes a file in a new folder and returns its path. */
export function testFiles() {
  const newFolder = testFolders();
  return (name, content) => {
    const path = join(newFolder(), name);
    writeFileSync(path, content);
    return path;
  };
}

/** Each case is `[title, content, rows or fails(...), options]`, and runs in place and in three partitions. */
export function fileCases(format) {
  const sessions = [testSession(), testSession({ workers: 2, partitions: 3 })];
  const fileOf = testFiles();
  return (cases) =>
    test.each(cases.map(([title, ...rest]) => [title, rest]))('%s', async (_, [content, expected, options]) => {
      const path = fileOf(`data.${format}`, content);
      for (const session of sessions) {
        const rows = session.read[format](path, options).collect();
        if (!(expected instanceof Fails)) expect(await rows).toEqual(expected);
        else {
          const error = await failure(rows);
          expect({ ...error, message: error.message }).toMatchObject(expected.properties);
        }
      }
    });
}
