// Holds the layers of docs/architecture.md: a folder imports only from those that come after it.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, test } from 'vitest';

/** For each folder that has layers, its files and folders from the top down. Those in one array share nothing. */
const LAYERS = {
  '': ['engine', 'worker', 'planner'],
  engine: [
    ['index', 'functions', 'cli'],
    'create-session',
    'profile',
    'check',
    'api',
    'jobs',
    ['local', 'spark'],
    'report',
    ['display', 'results', 'column'],
    'backend',
    'session-options',
    'machine',
  ],
  worker: [
    ['main', 'entry'],
    'task',
    'operators',
    'exchange',
    'storage',
    'compute',
    'values',
    'keys',
    'columns',
    'wasm',
    'memory',
  ],
  'worker/storage': ['warehouse', 'tables', 'formats', 'codecs', 'stores'],
  'worker/compute': [
    'evaluator',
    'expression-runner',
    'per-entry',
    'compiled-expression',
    'compile-loop',
    'lanes',
    'kernels',
    'emit',
  ],
  planner: [
    'physical',
    'optimizer',
    'estimates',
    'analysis',
    'functions',
    'sql',
    'plan',
    'literals',
    'suggest-names',
    'types',
    'refuse-settings',
    ['settings', 'limits'],
    'errors',
    'mask-secrets',
  ],
};

const root = new URL('../packages/', import.meta.url);

/** Every module as `package/folder/name`, with those that it imports, types and dynamic imports included. */
const modules = LAYERS[''].flatMap((name) =>
  readdirSync(new URL(`${name}/src`, root), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => {
      const path = `${name}/${file.replaceAll(sep, '/').slice(0, -3)}`;
      const text = readFileSync(new URL(`${name}/src/${file}`, root), 'utf8');
      const specifiers = [...text.matchAll(/(?:from |import\(|^import )'([#.][^']*)'/gm)].map((match) => match[1]);
      const resolve = (each) => (each[0] === '#' ? each.slice(1) : posix.join(path, '..', each.replace(/\.js$/, '')));
      return { path, imports: specifiers.map(resolve), usesFiles: text.includes("'node:fs") };
    }),
);

const edges = modules.flatMap(({ path, imports }) => imports.map((target) => [path, target]));
const rankOf = (folder, name) => LAYERS[folder].findIndex((layer) => [layer].flat().includes(name));

/** The folder that holds both paths, and the entry of it that leads to each. */
function parting(from, to) {
  const [a, b] = [from.split('/'), to.split('/')];
  const depth = a.findIndex((part, i) => part !== b[i]);
  return { folder: a.slice(0, depth).join('/'), upper: a[depth], lower: b[depth] };
}

test('every file belongs to a layer', () => {
  const strays = modules.filter(({ path }) =>
    path.split('/').some((name, depth, parts) => {
      const folder = parts.slice(0, depth).join('/');
      return folder in LAYERS && rankOf(folder, name) < 0;
    }),
  );
  expect(strays.map(({ path }) => path)).toEqual([]);
  expect(edges.length).toBeGreaterThan(modules.length);
});

test('imports point down', () => {
  const upward = edges.filter(([from, to]) => {
    const { folder, upper, lower } = parting(from, to);
    return folder in LAYERS && upper !== undefined && rankOf(folder, upper) >= rankOf(folder, lower);
  });
  expect(upward).toEqual([]);
});

test('the engine reaches the worker only through its entry modules', () => {
  expect(edges.filter(([from, to]) => /^engine\//.test(from) && /^worker\/(?!entry\/)/.test(to))).toEqual([]);
});

test('only stores, commits and temporary files touch the file system', () => {
  const mayTouch = /^(engine\/(cli|local|spark|machine)|worker\/(exchange\/temp-file|storage\/(stores|tables)))\b/;
  expect(modules.filter(({ path, usesFiles }) => usesFiles && !mayTouch.test(path))).toEqual([]);
});

test('no two folders import each other, at any depth', () => {
  const pairs = new Set();
  for (const [from, to] of edges) {
    const { folder, upper, lower } = parting(from, to);
    const areFolders = from.startsWith(`${folder}/${upper}/`) && to.startsWith(`${folder}/${lower}/`);
    if (areFolders) pairs.add(`${folder}/${upper} ${folder}/${lower}`);
  }
  expect([...pairs].filter((pair) => pairs.has(pair.split(' ').reverse().join(' ')))).toEqual([]);
});
