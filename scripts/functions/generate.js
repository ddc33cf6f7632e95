// Writes the wrappers of `partwise/functions` from the registry: `npm run generate`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { families } from '../load-families.js';
import { NULLABILITY, RESULT_TYPES, takesValue } from './typing.js';

const SOURCE = 'packages/engine/src';
const HAND_WRITTEN = ['column/special-functions', 'column/lambda-functions', 'column/udf'];
const HEADER = '// Generated from the registry by `npm run generate`.';
const RESERVED = ['if', 'in', 'typeof', 'default', 'case', 'class', 'function', 'new', 'null', 'with', 'escape'];
const IMPORTS = {
  'column/column-types': ['ACondition', 'AMap', 'AnArray', 'Named', 'Operand', 'TypeOf'],
  'column/invoke': ['Result', 'Strict'],
  'column/value-types': ['Arithmetic', 'ElementOf', 'KeyOf', 'NotNull', 'ValueOf'],
};

const handWritten = HAND_WRITTEN.flatMap((file) =>
  readFileSync(`${SOURCE}/${file}.ts`, 'utf8').match(/(?<=^export const )\w+/gm),
);

const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
const identifier = (name) => (RESERVED.includes(name) ? `${name}_` : name);

function collectedType(type) {
  if (type.kind === 'array')
    return type.containsNull ? `(${collectedType(type.element)} | null)[]` : `${collectedType(type.element)}[]`;
  if (type.kind === 'map') return `Map<${collectedType(type.key)}, ${collectedType(type.value)} | null>`;
  if (type.kind === 'struct')
    return `{ ${type.fields.map((field) => `${field.name}: ${collectedType(field.type)} | null`).join('; ')} }`;
  if (/int$|float|double/.test(type.kind)) return 'number';
  const others = { void: 'null', boolean: 'boolean', binary: 'Uint8Array', timestamp: 'Date', variant: 'unknown' };
  return type.kind === 'calendarInterval' ? RESULT_TYPES.get('try_make_interval') : (others[type.kind] ?? 'string');
}

function parametersOf(name, signature) {
  return Object.entries(signature.parameters).map(([written, accepts], position) => {
    const bare = written.replace(/[.?]/g, '');
    const variable = String.fromCharCode(65 + position);
    const [isRest, isOptional] = [written.startsWith('...'), written.endsWith('?')];
    const isValue = takesValue(name, bare, position);
    const each = isRest ? `${variable}[number]` : variable;
    const check = accepts.kind === 'boolean' ? 'ACondition' : { array: 'AnArray', map: 'AMap' }[accepts];
    const spread = isRest ? '...' : '';
    return {
      bare,
      generic: isRest
        ? `const ${variable} extends readonly Operand[]`
        : `${variable} extends Operand${isOptional ? ' = never' : ''}`,
      declared: `${spread}${identifier(bare)}${isOptional ? '?' : ''}: ${check && !isRest && !isValue ? `${check}<${variable}>` : variable}`,
      passed: spread + identifier(bare),
      operand: isValue ? each : `Named<${each}>`,
      valueTest: isValue ? `i ${isRest ? '>=' : '==='} ${position}` : undefined,
    };
  });
}

function resultOf(name, signature, parameters) {
  const operands = parameters.map(({ operand }) => operand);
  let template = RESULT_TYPES.get(name) ?? (signature.returns?.kind && collectedType(signature.returns));
  if (!template) console.warn(`${name} has no result type in typing.js.`);
  template ??= 'unknown';
  const type = template.replace(
    /\$([\d*])/g,
    (_, n) => `TypeOf<${n === '*' ? operands.join(' | ') : operands[n - 1]}>`,
  );
  const isStrict = signature.role === 'scalar' && signature.nullable === undefined && !signature.redirect;
  const nulls = NULLABILITY.get(name) ?? (signature.nullable === false ? 'never' : isStrict ? 'strict' : 'any');
  const orNull = nulls === 'any' && type !== 'null' && type !== 'unknown' ? ' | null' : '';
  return `${nulls === 'strict' ? 'Strict' : 'Result'}<${[type + orNull, operands.join(' | ')].filter(Boolean).join(', ')}>`;
}

function comment(sentences) {
  const text = sentences.join(' ').replaceAll('*/', '*\\/');
  if (text.length <= 113) return `/** ${text} */`;
  return ['/**', ...text.match(/\S.{0,116}(?=\s|$)/g).map((line) => ` * ${line}`), ' */'].join('\n');
}

/** The function under each of its spellings that is a word. Operators are methods of Column. */
function wrappersOf(name, signature) {
  const spellings = [name, ...(signature.aliases ?? [])].filter(
    (each) => /^\w+$/.test(each) && !handWritten.includes(camelCase(each)),
  );
  if (signature.doc === undefined || spellings.length === 0) return [];
  const parameters = parametersOf(name, signature);
  const list = (key) => parameters.map((parameter) => parameter[key]).join(', ');
  const values = parameters.filter(({ valueTest }) => valueTest);
  const isValue = values.length > 0 ? `, (i) => ${values.map(({ valueTest }) => valueTest).join(' || ')}` : '';
  const note =
    values.length > 0 ? [`A string for ${values.map(({ bare }) => `\`${bare}\``).join(' or ')} is a value.`] : [];
  const type = `${parameters.length > 0 ? `<${list('generic')}>` : ''}(${list('declared')}): ${resultOf(name, signature, parameters)}`;
  const call = (spelling) => `invoke('${spelling}', [${list('passed')}]${isValue})`;
  return spellings.map((spelling, i) => {
    const [exported, first] = [camelCase(spelling), camelCase(spellings[0])];
    // An alias calls under its own name, which a result's column and some functions depend on.
    const body =
      i === 0
        ? ` = ${type} => ${call(spelling)}`
        : `: typeof ${identifier(first)} = (${list('passed')}) => ${call(spelling)}`;
    const doc = comment(i === 0 ? [signature.doc, ...note] : [`Another name for \`${first}\`.`]);
    if (!RESERVED.includes(exported)) return `${doc}\nexport const ${exported}${body};`;
    return `${doc}\nconst ${identifier(exported)}${body};\n\nexport { ${identifier(exported)} as ${exported} };`;
  });
}

rmSync(`${SOURCE}/functions`, { recursive: true, force: true });
mkdirSync(`${SOURCE}/functions`);
const files = [...HAND_WRITTEN];
for (const [heading, family] of Object.entries(families)) {
  const code = Object.entries(family)
    .flatMap(([name, signature]) => wrappersOf(name, signature))
    .join('\n\n');
  if (code === '') continue;
  const imports = Object.entries(IMPORTS).flatMap(([file, names]) => {
    const used = names.filter((name) => new RegExp(`${name}<|extends (readonly )?${name}`).test(code));
    if (file.endsWith('invoke'))
      return `import { invoke, ${used.map((name) => `type ${name}`)} } from '../${file}.js';`;
    return used.length > 0 ? `import type { ${used} } from '../${file}.js';` : [];
  });
  files.push(`functions/${heading.toLowerCase().replace(/\W+/g, '-')}`);
  writeFileSync(`${SOURCE}/${files.at(-1)}.ts`, [HEADER, ...imports, '', code, ''].join('\n'));
}
const exports = files.map((file) => `export * from './${file}.js';`);
writeFileSync(
  `${SOURCE}/functions.ts`,
  [HEADER, ...exports, "export { Window } from './column/window.js';", ''].join('\n'),
);
execFileSync('npx', ['biome', 'check', '--write', `${SOURCE}/functions`, `${SOURCE}/functions.ts`], {
  stdio: 'inherit',
});
