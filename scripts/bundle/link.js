// Writes each chunk as a function that returns its exports, and gathers the functions into scripts for load.cjs.
// An import becomes a constant, so no module may export a variable that it later assigns.

export const loadCall = (chunk, scripts) => `loadChunk("${scripts.get(chunk)}",${chunk.id})`;

/** The text of each script, by its name. */
export function link(scripts) {
  const functions = new Map();
  for (const [chunk, name] of scripts) {
    // The parentheses have V8 compile it at once, and so keep it in the code cache.
    const member = `${chunk.id}:(function(){\n${bodyOf(chunk, scripts)}}),\n`;
    functions.set(name, (functions.get(name) ?? '') + member);
  }
  const parameters = 'require,importModule,bundleUrl,loadChunk,deferChunk';
  return [...functions].map(([name, text]) => [name, `(function(${parameters}){'use strict';return{\n${text}}})\n`]);
}

function bodyOf({ code, imports, lazyImports, exports }, scripts) {
  const head = imports.map(({ specifier, chunk, names }) => {
    const source = chunk ? loadCall(chunk, scripts) : `require("${specifier}")`;
    const named = names.flatMap(({ imported, local }) => (imported ? property(imported.name, local.name) : []));
    const whole = names.flatMap(({ imported, local }) => (imported ? [] : local.name));
    return `const ${[...whole, ...(named.length > 0 ? [`{${named}}`] : [])].map((target) => `${target}=${source}`)};`;
  });
  const body = code
    .replaceAll(/\b(deferChunk\()?import\("(\.[^"]*)"\)/g, (_, deferral, specifier) => {
      const load = loadCall(lazyImports.get(specifier), scripts);
      return deferral ? `${deferral}()=>${load}` : `(async()=>${load})()`;
    })
    // A script that comes from a code cache cannot use `import()`, so the loader lends it its own.
    .replaceAll(/\bimport\(/g, 'importModule(')
    // esbuild escapes all but regular expressions. Pure ASCII loads without being decoded.
    .replaceAll(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `${head.join('')}\n${body}return{${Object.entries(exports).map(([name, local]) => property(name, local))}}`;
}

const property = (name, local) => (name === local ? name : `${name}:${local}`);
