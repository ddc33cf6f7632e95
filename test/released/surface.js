// What a built package offers, as lists of names. `node test/released/surface.js DIR` prints those of the checkout in
// DIR. They err on the side of too much: strike internal names from a copy before it is recorded.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const sorted = (names) => [...new Set(names)].sort();
const matches = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);

const textsIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
    .join('\n');

/** The members of each class and interface of the API, with inherited ones and without the internal. */
function members(root) {
  const types = join(root, 'dist/types/engine/src');
  const offered = new Set(matches(readFileSync(join(types, 'index.d.ts'), 'utf8'), /\b([A-Z]\w+)\b/g));
  const reached = /^(Runnable|DataFrame(Reader|Writer)|\w*(Read|Write)(Options|Result)|OutputRequest|PartwiseError)$/;
  const declarations = [
    ...textsIn(join(root, 'dist/types'), '.d.ts').matchAll(
      /^(?:export )?(?:declare )?(?:abstract )?(?:class|interface) (\w+)(?: extends (\w+))?[^\n]*\{\n(.*?)^\}/gms,
    ),
  ];
  const membersOf = (wanted) =>
    declarations
      .filter(([, name]) => name === wanted)
      .flatMap(([, , parent, body]) => [
        ...matches(body, /^ {4}(?:readonly |get )?(?!constructor)(\w+)\??[:(<]/gm),
        ...(parent ? membersOf(parent) : []),
      ]);
  return declarations
    .filter(([, name]) => offered.has(name) || reached.test(name))
    .flatMap(([, name]) => membersOf(name).map((member) => `${name}.${member}`));
}

function flags(root) {
  const help = (...args) =>
    execFileSync(process.execPath, [join(root, 'dist/cli.js'), ...args, '--help'], { encoding: 'utf8' });
  return matches(help().split('\n\n')[1], /^ {2}partwise \[?(\w+)/gm).flatMap((command) =>
    matches(help(command), /^ +((?:-\w, )?--[\w-]+)/gm).flatMap((flag) =>
      flag.split(', ').map((spelling) => `${command} ${spelling}`),
    ),
  );
}

export async function surfaceOf(root) {
  const exportsOf = async (name) => Object.keys(await import(pathToFileURL(join(root, `dist/${name}.js`))));
  const source = ['planner', 'worker', 'engine'].map((name) => textsIn(join(root, 'packages', name, 'src'), '.ts'));
  const lists = {
    exports: await exportsOf('index'),
    types: matches(readFileSync(join(root, 'dist/types/engine/src/index.d.ts'), 'utf8'), /\b([A-Z]\w+)\b/g),
    members: members(root),
    functions: await exportsOf('functions'),
    sqlFunctions: matches(readFileSync(join(root, 'docs/functions.md'), 'utf8'), /^\| `(\w+)\(/gm),
    flags: flags(root),
    settings: matches(source.join(), /'((?:spark|partwise)\.[\w.]+)'/g),
    errorCodes: matches(source.join(), /'((?:[A-Z]+_)+[A-Z\d]+(?:\.[A-Z\d_]+)*)'/g),
  };
  return Object.fromEntries(Object.entries(lists).map(([kind, names]) => [kind, sorted(names)]));
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(JSON.stringify(await surfaceOf(resolve(process.argv[2])), null, 1));
