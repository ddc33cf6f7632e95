/** An object's key, or an index from 0 into an array. */
export type PathStep = string | number;

const STEP = /\[(\d+)\]|\.([^.[]+)|\['([^']*)'\]|\["([^"]*)"\]/gy;

/** The steps of `$.items[0]['unit price']`, unless the text is no such path. */
export function pathSteps(path: string): PathStep[] | undefined {
  const matches = [...path.slice(1).matchAll(STEP)];
  if (`$${matches.map(([step]) => step).join('')}` !== path) return undefined;
  return matches.map(([, index, ...keys]) => (index === undefined ? keys.join('') : Number(index)));
}
