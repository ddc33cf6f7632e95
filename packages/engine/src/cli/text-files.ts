// The small files of a command: scripts, rules and reports.
import { readFileSync, writeFileSync } from 'node:fs';
import { PartwiseError } from '#planner/errors';
import { inFile, writeFailure } from '#worker/entry/tables';

/** `-` is standard input. */
export async function readText(path: string): Promise<string> {
  let bytes: Buffer;
  try {
    bytes = path === '-' ? Buffer.concat(await process.stdin.toArray()) : readFileSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw inFile(error, path);
    throw new PartwiseError('PATH_NOT_FOUND', `There is no file ${path}.`);
  }
  // Windows PowerShell's `>` writes UTF-16.
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new PartwiseError('MALFORMED_CHARACTER_CODING', 'The text is not UTF-8.', { place: { file: path } });
  }
}

export function writeText(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw writeFailure(error, path);
  }
}
