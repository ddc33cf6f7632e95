import type { Expression } from '#planner/plan/expression';

/**
 * For an argument that is costly to interpret and seldom changes, such as a pattern: remembers what was made for its
 * last value. A constant is interpreted at once, so that a bad one fails whatever the rows and the mode.
 */
export function perArgument<Key, Made>(argument: Expression, make: (key: Key) => Made): (key: Key) => Made {
  if (argument.kind === 'literal' && argument.value !== null) {
    const made = make(argument.value as Key);
    return () => made;
  }
  let last: { key: Key; made: Made } | undefined;
  return (key) => {
    if (last === undefined || last.key !== key) last = { key, made: make(key) };
    return last.made;
  };
}
