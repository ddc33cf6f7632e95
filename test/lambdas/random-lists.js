// Random folds and rearrangements of arrays of numbers. `random` is a `RandomExpressions`.
import { arithmetic, compare, TYPES } from './model.js';

const holds = (a, operator, b) =>
  compare(
    operator,
    () => a,
    () => b,
  );

const operate =
  ({ type, ansi }, operator) =>
  (a, b) =>
    arithmetic(
      operator,
      TYPES[type],
      ansi,
      () => a,
      () => b,
    );

export function randomFold(random, depth) {
  const [array, start] = [random.array(depth - 1), random.operand(0)];
  const [add, multiply] = [operate(random, '+'), operate(random, '*')];
  const extreme = (name, operator) => ({
    sql: `${name}(${array.sql})`,
    of: (row) =>
      array.of(row)?.reduce((best, x) => (best === null || holds(x, operator, best) ? x : best), null) ?? null,
  });
  const fold = (step, merge) => ({
    sql: `aggregate(${array.sql}, ${start.sql}, (sum, e) -> ${step})`,
    of: (row) => array.of(row)?.reduce(merge, start.of(row)) ?? null,
  });
  return random.pick([
    extreme('array_max', '>'),
    extreme('array_min', '<'),
    fold('sum + e', add),
    fold('sum * e', multiply),
    fold('sum + e * e', (sum, e) => (sum === null ? null : add(sum, multiply(e, e)))),
    fold('if(e > 40, e + sum, sum)', (sum, e) => (holds(e, '>', 40) ? add(e, sum) : sum)),
    fold('if(e > 40, sum, sum + e)', (sum, e) => (holds(e, '>', 40) ? sum : add(sum, e))),
  ]);
}

export function randomRearrangement(random, depth) {
  const { pick } = random;
  const array = random.array(depth - 1);
  const over = (sql, rearrange) => ({
    sql,
    of(row) {
      const values = array.of(row);
      return values && rearrange(values, row);
    },
  });
  const slice = () => {
    const [start, length] = [pick([1, 2, -1, -3]), pick([0, 2, 30])];
    return over(`slice(${array.sql}, ${start}, ${length})`, (values) =>
      -start > values.length ? [] : values.slice(start > 0 ? start - 1 : start).slice(0, length),
    );
  };
  const zip = () => {
    const [other, subtract] = [random.array(depth - 1), operate(random, '-')];
    return over(`zip_with(${array.sql}, ${other.sql}, (a, b) -> a - b)`, (left, row) => {
      const right = other.of(row);
      const longer = right && (left.length > right.length ? left : right);
      return longer && Array.from(longer, (_, i) => subtract(left[i] ?? null, right[i] ?? null));
    });
  };
  const sort = () =>
    over(`array_sort(${array.sql})`, (values) => [
      ...values.filter((value) => value !== null).sort((a, b) => holds(a, '>', b) - holds(a, '<', b)),
      ...values.filter((value) => value === null),
    ]);
  const distinct = () => over(`array_distinct(${array.sql})`, (values) => [...new Set(values)]);
  return pick([slice, zip, zip, sort, distinct])();
}
