// A random expression is a tree of `{ type, parts }`, each part being text or another tree. The shrinker cuts it down.
import { FOR_ANY_TYPE, FOR_ARRAY, FOR_NUMBER, FOR_ORDERED_TYPE, FOR_TYPE } from './forms.js';
import { constant, ELEMENT_TYPES, elementOf, MAP, PAIR } from './values.js';

const NUMBERS = ['int', 'bigint', 'double', 'decimal(10,2)'];
const spelled = (type) => type.replace('pair', PAIR).replace(/^map$/, MAP);
const BY_TYPE = new Map(Object.entries(FOR_TYPE).map(([type, forms]) => [spelled(type), forms]));

export const sqlOf = (node) => (typeof node === 'string' ? node : node.parts.map(sqlOf).join(''));

/** `scope` lists the `[name, type]` of the columns and then of the lambda variables. */
export function expression(random, type, scope, depth) {
  if (depth <= 0 || random.chance(0.1)) return leaf(random, type, scope);
  const own = BY_TYPE.get(type) ?? [];
  const forms = [
    ...FOR_ANY_TYPE,
    ...(type === MAP ? [] : FOR_ORDERED_TYPE),
    ...(NUMBERS.includes(type) ? FOR_NUMBER : []),
    ...(elementOf(type) ? FOR_ARRAY : []),
    ...own,
    ...own,
  ];
  return fill(random, random.pick(forms), type, scope, depth - 1);
}

function leaf(random, type, scope) {
  const names = scope.filter((entry) => entry[1] === type).map(([name]) => name);
  const variables = names.filter((name) => /^[xyz]\d/.test(name));
  if (variables.length > 0 && random.chance(0.7)) return { type, parts: [random.pick(variables)] };
  return { type, parts: [names.length > 0 && random.chance(0.7) ? random.pick(names) : constant(random, type)] };
}

export function fill(random, form, type, scope, depth) {
  const [A, B, N, M] = [ELEMENT_TYPES, ELEMENT_TYPES, NUMBERS, NUMBERS].map(random.pick);
  const types = { T: type, E: elementOf(type), A, B, N, M };
  const resolve = (text) => spelled(text.replace(/\b[TEABNM]\b/g, (letter) => types[letter]));
  const argument = (text) => {
    const [head, result] = text.split(' -> ');
    if (!result) return [expression(random, resolve(head), scope, depth)];
    const variables = head.split(' ').map((each) => [each[0] + scope.length, resolve(each.slice(2))]);
    const body = expression(random, resolve(result), [...scope, ...variables], Math.max(depth, 1));
    return [`(${variables.map(([name]) => name).join(', ')}) -> `, body];
  };
  const chosen = form.replace(/\[(.*?)\]/g, (_, choices) => random.pick(choices.split('|')));
  const parts = chosen
    .split(/\{(.*?)\}/)
    .flatMap((text, i) => (i % 2 ? argument(text) : text.replace('AS T)', `AS ${type})`)));
  // Arithmetic changes the precision of a decimal, and an accumulator must keep its type.
  const needsCast = type.includes('decimal') && !/^(TRY_)?CAST/.test(chosen);
  return { type, parts: needsCast && depth > 0 ? ['TRY_CAST(', ...parts, ` AS ${type})`] : parts };
}
