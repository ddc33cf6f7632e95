import type { LikeOptions, patternFunctions } from '#planner/functions/strings/patterns';
import { MAX_STRING_BYTES } from '#planner/limits';
import { parseLikePattern } from '#planner/literals/like-pattern';
import type { Call } from '#planner/plan/expression';
import { STRING } from '#planner/types/data-type';
import { anyOf } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { invoke, type Kernel, type KernelsOf, type ValueFunction } from '../../emit/kernel.js';
import { type Operand, spanOf, valueCode } from '../../emit/operand.js';
import { RecentCache } from '../../emit/recent-cache.js';
import { collect, type Sequence } from '../../emit/sequence.js';
import { buildMap } from '../collections/map-entries.js';
import { spanCode } from '../span-results.js';
import { findBytes } from '../strings/code-points.js';
import { likeMatcher } from '../strings/like.js';
import { passingValueCode } from '../strings/text-window.js';
import { extractAll, firstMatch, groupOf, replaceAll, split } from './matching.js';
import { parseReplacement, type Replacement } from './replacement.js';
import { type JavaRegex, translateRegex } from './translate.js';

/** Compiles a pattern when a row first needs it. A column of patterns usually repeats a few. */
function compiling<Compiled>(compile: (pattern: string) => Compiled): (pattern: string) => Compiled {
  const recent = new RecentCache<Compiled>(64);
  let lastPattern: string | undefined;
  let last: Compiled;
  return (pattern) => {
    if (pattern === lastPattern) return last;
    last = recent.get(pattern) ?? compile(pattern);
    lastPattern = pattern;
    recent.set(pattern, last);
    return last;
  };
}

function emitLike(call: Call, g: Emitter): Operand {
  const { escapeCharacter } = call.options as LikeOptions;
  const matcherOf = compiling((pattern) => likeMatcher(parseLikePattern(pattern, escapeCharacter)));
  const like = (bytes: Uint8Array, start: number, end: number, pattern: string) =>
    matcherOf(pattern)(bytes, start, end);
  return g.strict(call.args, call.type, ([text, pattern]) =>
    invoke(g, call, like, [spanCode(g, text), valueCode(g, pattern)]),
  );
}

const withRegex = (specialise: (regexOf: (pattern: string) => JavaRegex, call: Call) => ValueFunction): Kernel => ({
  emit: (call, g) =>
    g.strict(call.args, call.type, ([text, ...rest]) => {
      const args = [passingValueCode(g, text), ...rest.map((operand) => valueCode(g, operand))];
      return invoke(g, call, specialise(compiling(translateRegex), call), args);
    }),
});

function replace(regexOf: (pattern: string) => JavaRegex) {
  let last: { text: string; regex: JavaRegex; parts: Replacement } | undefined;
  return (text: string, pattern: string, replacement: string, position: number) => {
    const regex = regexOf(pattern);
    // Without groups to fill in, V8's own loop gives the same answer, and builds no object for each match.
    const isPlain = !replacement.includes('$') && !replacement.includes('\\');
    if (isPlain && position === 1 && (text.length + 1) * replacement.length < MAX_STRING_BYTES) {
      return text.replace(regex.expression, replacement);
    }
    const partsOf = () => {
      if (last?.text !== replacement || last.regex !== regex) {
        last = { text: replacement, regex, parts: parseReplacement(replacement, regex) };
      }
      return last.parts;
    };
    if (position === 1) return replaceAll(text, regex, partsOf);
    const kept = [...text].slice(0, position - 1).join('');
    return kept === text ? text : kept + replaceAll(text.slice(kept.length), regex, partsOf);
  };
}

/** Each part is a span of the text's own bytes. */
function partsBetween({ args }: Call, g: Emitter): Sequence {
  const operands = args.map((argument) => g.evaluate(argument));
  return {
    isNull: g.define(anyOf(...operands.map(({ isNull }) => isNull))),
    each(visit) {
      const { bytes, start, end } = spanOf(g, operands[0]);
      const delimiter = spanOf(g, operands[1]);
      const limit = valueCode(g, operands[2]);
      const [label, i, next] = [g.name('loop'), g.name('i'), g.variable(start)];
      g.block(`${label}: for (let ${i} = 0; ${next} >= 0; ${i}++)`, () => {
        const from = g.define(`${next} | 0`);
        const sought = `${delimiter.bytes}, ${delimiter.start}, ${delimiter.end}`;
        const search = `${g.constant(findBytes)}(${bytes}, ${from}, ${end}, ${sought})`;
        const found = g.define(`${i} + 1 === ${limit} ? -1 : ${search}`);
        g.line(`${next} = ${found} < 0 ? -1 : ${found} + ${delimiter.end} - ${delimiter.start};`);
        const to = g.define(`${found} < 0 ? ${end} : ${found}`);
        visit({ type: STRING, isNull: 'false', form: 'span', bytes, start: from, end: to }, i, () =>
          g.line(`break ${label};`),
        );
      });
    },
  };
}

function textToMap(outerOf: (pattern: string) => JavaRegex, call: Call) {
  const innerOf = compiling(translateRegex);
  return (text: string, betweenEntries: string, afterKey: string) => {
    const pairs = split(text, outerOf(betweenEntries), -1).map((entry) => split(entry, innerOf(afterKey), 2));
    return buildMap(
      pairs.map(([key, value = null]) => [key, value]),
      call,
    );
  };
}

export const patternKernels: KernelsOf<typeof patternFunctions> = {
  like: { emit: emitLike },
  rlike: withRegex((regexOf) => (text: string, pattern: string) => {
    const { expression } = regexOf(pattern);
    expression.lastIndex = 0;
    return expression.test(text);
  }),
  regexp_extract: withRegex((regexOf) => (text: string, pattern: string, group: number) => {
    const regex = regexOf(pattern);
    const match = firstMatch(regex, text);
    return match ? groupOf(match, regex, group) : '';
  }),
  regexp_extract_all: withRegex(
    (regexOf) => (text: string, pattern: string, group: number) => extractAll(text, regexOf(pattern), group),
  ),
  regexp_instr: withRegex((regexOf) => (text: string, pattern: string) => {
    const match = firstMatch(regexOf(pattern), text);
    return match ? [...text.slice(0, match.index)].length + 1 : 0;
  }),
  regexp_replace: withRegex(replace),
  split: withRegex((regexOf) => (text: string, pattern: string, limit: number) => split(text, regexOf(pattern), limit)),
  split_at_text: { sequence: partsBetween, emit: (call, g) => collect(g, call.type, partsBetween(call, g)) },
  str_to_map: withRegex(textToMap),
};
