// Random well-typed expressions over the columns of random-tables.js. Each is `{ sql, of }`, where `of(bindings)` is
// the model's value.
import { arithmetic, compare, quantify, TYPES } from './model.js';
import { randomFold, randomRearrangement } from './random-lists.js';
import { randomTextTest } from './random-strings.js';

const named = (name) => ({ sql: name, of: (bindings) => bindings[name] });
const fieldOf = (struct, name) => ({ sql: `${struct.sql}.${name}`, of: (row) => struct.of(row)?.[name] ?? null });

export class RandomExpressions {
  /** `pick` chooses one item of a list. */
  constructor(pick, { type, ansi, threeValued }, scope) {
    Object.assign(this, { pick, type, ansi, threeValued });
    this.scope = scope ?? { numbers: [named('k')], strings: [], arrays: [named('xs')], level: 0 };
  }

  number(depth) {
    const { pick, type } = this;
    const variable = () => pick(this.scope.numbers);
    const operation = () => {
      const operator = pick(['+', '-', '*', type === 'double' ? '/' : '%']);
      const [a, b] = [this.number(depth - 1), this.operand(depth - 1)];
      return {
        sql: `(${a.sql} ${operator} ${b.sql})`,
        of: (row) =>
          arithmetic(
            operator,
            TYPES[type],
            this.ansi,
            () => a.of(row),
            () => b.of(row),
          ),
      };
    };
    const choice = () => {
      const [test, a, b] = [this.predicate(depth - 1), this.number(depth - 1), this.operand(depth - 1)];
      return { sql: `if(${test.sql}, ${a.sql}, ${b.sql})`, of: (row) => (test.of(row) ? a : b).of(row) };
    };
    const coalesce = () => {
      const [a, b] = [variable(), this.operand(depth - 1)];
      return { sql: `coalesce(${a.sql}, ${b.sql})`, of: (row) => a.of(row) ?? b.of(row) };
    };
    const size = () => {
      const array = this.array(depth - 1);
      return {
        sql: `${type}(array_size(${array.sql}))`,
        of: (row) => this.fromCount(array.of(row)?.length ?? null),
      };
    };
    const element = () => {
      const [array, index] = [this.array(depth - 1), pick([0, 1, 4])];
      return { sql: `get(${array.sql}, ${index})`, of: (row) => array.of(row)?.[index] ?? null };
    };
    // It has no form in lanes, and so makes a part of the expression around it.
    const reversed = () => {
      const array = this.array(depth - 1);
      return { sql: `get(reverse(${array.sql}), 0)`, of: (row) => array.of(row)?.at(-1) ?? null };
    };
    const lookUp = () => {
      const key = pick(['', 'sale', 'é']);
      return { sql: `stock['${key}']`, of: ({ stock }) => stock?.find((entry) => entry.key === key)?.value ?? null };
    };
    const fold = () => randomFold(this, depth);
    const compound = [operation, operation, operation, choice, coalesce, size, element, reversed, lookUp, fold, fold];
    return pick(depth > 0 ? [variable, ...compound] : [variable])();
  }

  /** Only a second operand is ever a constant, so that planning folds no error out of a branch. */
  operand(depth) {
    if (this.pick([true, false])) return this.number(depth);
    const value = this.pick(TYPES[this.type].constants);
    return { sql: TYPES[this.type].sql(value), of: () => value };
  }

  predicate(depth) {
    const { pick } = this;
    const comparison = () => {
      const [operator, a, b] = [pick(['>', '>=', '<', '<=', '=', '<>']), this.number(depth), this.operand(depth - 1)];
      return {
        sql: `(${a.sql} ${operator} ${b.sql})`,
        of: (row) =>
          compare(
            operator,
            () => a.of(row),
            () => b.of(row),
          ),
      };
    };
    const isNull = () => {
      const tested = pick(this.scope.numbers);
      return { sql: `(${tested.sql} IS NULL)`, of: (row) => tested.of(row) === null };
    };
    const text = () => randomTextTest(pick, pick(this.scope.strings));
    const connective = () => {
      const [decisive, a, b] = [pick([true, false]), this.predicate(depth - 1), this.predicate(depth - 1)];
      return {
        sql: `(${a.sql} ${decisive ? 'OR' : 'AND'} ${b.sql})`,
        of: (row) => quantify(decisive, [a, b], (side) => side.of(row)),
      };
    };
    const negation = () => {
      const { sql, of } = this.predicate(depth - 1);
      return { sql: `(NOT ${sql})`, of: (row) => (of(row) === null ? null : !of(row)) };
    };
    const leaves = [comparison, comparison, isNull, ...(this.scope.strings.length > 0 ? [text] : [])];
    return pick(depth > 0 ? [...leaves, connective, connective, negation, () => this.quantifier(depth)] : leaves)();
  }

  quantifier(depth) {
    const decisive = this.pick([true, false]);
    const { array, lambda, apply } = this.lambda(depth, false, (inner) => inner.predicate(depth - 1));
    return {
      sql: `${decisive ? 'exists' : 'forall'}(${array.sql}, ${lambda})`,
      of: (row) => quantify(decisive, array.of(row), (element) => apply(row, element), !decisive || this.threeValued),
    };
  }

  /** An array of numbers. */
  array(depth) {
    const kind = this.pick(depth > 0 ? ['stored', 'transform', 'filter', 'rearranged'] : ['stored']);
    if (kind === 'rearranged') return randomRearrangement(this, depth);
    if (kind === 'stored') return this.pick(this.scope.arrays);
    const body = (inner) => (kind === 'filter' ? inner.predicate(depth - 1) : inner.number(depth - 1));
    const { array, lambda, apply } = this.lambda(depth, this.pick([false, true]), body, kind === 'filter');
    return {
      sql: `${kind}(${array.sql}, ${lambda})`,
      of: (row) => array.of(row)?.[kind === 'filter' ? kind : 'map']((element, i) => apply(row, element, i)) ?? null,
    };
  }

  fromCount(count) {
    return count === null || this.type === 'double' ? count : BigInt(count);
  }

  /** Picks an array and writes a lambda over its elements. Names come back every second level, and so shadow. */
  lambda(depth, indexed, writeBody, numbersOnly = false) {
    const { level } = this.scope;
    const [x, i] = [named(`x${level % 2}`), named(`i${level % 2}`)];
    const visible = (list) => list.filter(({ sql }) => !sql.includes(x.sql) && !sql.includes(i.sql));
    const [numbers, strings, arrays] = ['numbers', 'strings', 'arrays'].map((kind) => visible(this.scope[kind]));
    const source = this.pick(numbersOnly ? ['numbers'] : ['numbers', 'numbers', 'items', 'grid', 'stock']);
    if (source === 'numbers') numbers.unshift(x, x);
    if (source === 'items') numbers.unshift(fieldOf(x, 'n'));
    if (source === 'items') strings.unshift(fieldOf(x, 's'));
    if (source === 'stock') numbers.unshift(fieldOf(x, 'value'));
    if (source === 'stock') strings.unshift(fieldOf(x, 'key'));
    if (source === 'grid') arrays.unshift(x, x);
    if (indexed) numbers.push({ sql: `${this.type}(${i.sql})`, of: (row) => this.fromCount(i.of(row)) });
    const body = writeBody(new RandomExpressions(this.pick, this, { numbers, strings, arrays, level: level + 1 }));
    return {
      array:
        source === 'numbers'
          ? this.array(depth - 1)
          : { ...named(source), sql: source === 'stock' ? 'map_entries(stock)' : source },
      lambda: `${indexed ? `(${x.sql}, ${i.sql})` : x.sql} -> ${body.sql}`,
      apply: (row, element, index) => body.of({ ...row, [x.sql]: element, [i.sql]: index }),
    };
  }
}
