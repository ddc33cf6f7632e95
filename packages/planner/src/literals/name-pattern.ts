/** For SHOW ... LIKE, whose pattern ignores case: `*` is any text, and `|` lies between alternatives. */
export const matchesNamePattern = (name: string, pattern = '*') =>
  pattern
    .toLowerCase()
    .split('|')
    .some((alternative) => matches(name.toLowerCase(), alternative.trim().split('*')));

function matches(name: string, [first, ...rest]: readonly string[]): boolean {
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = name.startsWith(first) ? first.length : -1;
  for (const piece of rest) at = at < 0 || !name.includes(piece, at) ? -1 : name.indexOf(piece, at) + piece.length;
  return at >= 0 && name.slice(at).endsWith(last);
}
