// Type-checks and runs the code in README.md and docs/.
//
// A page's `ts` and `js` blocks are one program, in order; a block that imports `createSession` starts a new one. It
// runs in a folder that holds examples/ and a copy of examples/data. Words after the language change that:
//   no-run      is only type-checked
//   no-check    is left out
//   file=NAME   is written to that file, for the other blocks to use, whatever its language
// A `console` block's `$ partwise` commands are run there too, and must print the lines that follow them.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { transformSync } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import { typeErrors } from '../type-check.js';

const root = mkdtempSync(join(tmpdir(), 'partwise-docs-'));
afterAll(() => rmSync(root, { recursive: true }));

mkdirSync(join(root, 'node_modules'));
symlinkSync(resolve('.'), join(root, 'node_modules/partwise'));
for (const name of ['@types', 'apache-arrow'])
  symlinkSync(resolve('node_modules', name), join(root, 'node_modules', name));
const { compilerOptions } = JSON.parse(readFileSync('test/api/types/tsconfig.json', 'utf8'));
writeFileSync(join(root, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*/*.ts'] }));
writeFileSync(join(root, 'package.json'), '{ "type": "module" }');

function blocksOf(page) {
  const text = readFileSync(page, 'utf8');
  return [...text.matchAll(/^```(\w*)(.*)\n([\s\S]*?)^```/gm)]
    .map(({ 1: language, 2: words, 3: code, index }) => ({
      language,
      words,
      code,
      line: text.slice(0, index).split('\n').length,
    }))
    .filter(({ words }) => !words.includes('no-check'));
}

/** Each block stays on the lines that it has in its page, so that errors point there. */
const sourceOf = (blocks) =>
  blocks.reduce((text, { code, line }) => text + '\n'.repeat(line + 1 - text.split('\n').length) + code, '');

const programs = [];
const commands = [];
for (const page of ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter(
  (path) => path.endsWith('.md') && existsSync(path),
)) {
  const cwd = join(root, page.replace('/', '-'));
  cpSync('examples/data', cwd, { recursive: true });
  cpSync('examples', join(cwd, 'examples'), { recursive: true });
  const groups = [];
  for (const block of blocksOf(page)) {
    const [, file] = /file=(\S+)/.exec(block.words) ?? [];
    if (file) writeFileSync(join(cwd, file), block.code);
    else if (block.language === 'console' && !block.words.includes('no-run')) {
      for (const [, command, output] of block.code.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        if (/^(npx )?partwise /.test(command)) commands.push({ page, cwd, command, output });
      }
    } else if (block.language === 'ts' || block.language === 'js') {
      if (groups.length === 0 || /^import .*\bcreateSession\b/m.test(block.code)) groups.push([]);
      groups.at(-1).push(block);
    }
  }
  for (const blocks of groups) {
    const [{ line }] = blocks;
    const typed = blocks.some(({ language }) => language === 'ts');
    if (typed) writeFileSync(join(cwd, `from-line-${line}.ts`), sourceOf(blocks));
    programs.push({ page, cwd, line, source: sourceOf(blocks.filter(({ words }) => !words.includes('no-run'))) });
  }
}

test('the TypeScript compiles', () => {
  expect(typeErrors(root).map(({ message }) => message)).toEqual([]);
});

test.each(programs)('$page runs from line $line', ({ cwd, source }) => {
  writeFileSync(join(cwd, 'program.js'), transformSync(source, { loader: 'ts', target: 'node20' }).code);
  const { status, stderr } = spawnSync(process.execPath, ['program.js'], { cwd, encoding: 'utf8', timeout: 100_000 });
  expect(status, stderr).toBe(0);
});

test.each(commands)('$page: $command', ({ cwd, command, output }) => {
  const script = `exec 2>&1; partwise() { "$NODE" "$CLI" "$@"; }; ${command.replace(/^npx /, '')}`;
  const env = { ...process.env, NODE: process.execPath, CLI: resolve('dist/cli.js') };
  expect(spawnSync('bash', ['-c', script], { cwd, env, encoding: 'utf8' }).stdout.trimEnd()).toBe(output.trimEnd());
});
