// What the columns of one CSV file say about each other's decimal marks.
import type { DataType } from '#planner/types/data-type';
import { type DecimalMark, type TextLayout, withGuesses } from '../layout.js';
import { type Guess, provenMark, TEXT } from './guess.js';

const hasFraction = (type?: DataType) => type?.kind === 'double' || (type?.kind === 'decimal' && type.scale > 0);

const markIn = (guess: Guess) => (guess.kind === 'number' ? provenMark(guess) : undefined);

/** The names of the columns whose values prove the mark, and have fractions. */
const fractionsBy = ({ cells }: TextLayout, mark: DecimalMark) =>
  cells
    .filter(({ guess }) => guess.kind === 'number' && provenMark(guess) === mark && hasFraction(guess.types[mark]))
    .map(({ name }) => name);

/** `3,10` may be a list and `555.123.456` a telephone number. They stay text unless the file writes numbers that way. */
function withoutFalseNumbers(layout: TextLayout): TextLayout {
  const { separator, decimalMark } = layout.notation;
  if (!layout.isInferred || decimalMark) return layout;
  const [points, commas] = [fractionsBy(layout, '.').length, fractionsBy(layout, ',').length];
  if (commas > 0 && (points === 0 || separator === ';' || (separator !== ',' && commas > points))) return layout;
  const takesThousands = points === 0 && separator !== ',';
  return withGuesses(layout, (guess) =>
    guess.kind === 'number' && markIn(guess) === ',' && !(takesThousands && guess.hasThousands) ? TEXT : guess,
  );
}

/** Where a column's numbers allow both decimal marks, the other columns decide, or else the separator. */
export function withLikelyMarks(inferred: TextLayout): TextLayout {
  const layout = withoutFalseNumbers(inferred);
  const { separator } = layout.notation;
  const proven = new Set(layout.cells.flatMap(({ guess }) => markIn(guess) ?? []));
  return withGuesses(layout, (guess) => {
    if (guess.kind !== 'number' || provenMark(guess) || (layout.isInferred && !guess.differs)) return guess;
    const hasOnlyPoints = guess.types[',']?.kind === 'bigint';
    const usual: DecimalMark | undefined = separator === ',' || (separator !== ';' && hasOnlyPoints) ? '.' : undefined;
    return { ...guess, likely: proven.size === 0 ? usual : proven.size === 1 ? [...proven][0] : undefined };
  });
}

/** What to tell the user of decimal commas that the separator or another column speaks against. */
export function doubtAboutMarks(layout: TextLayout): string[] {
  const { separator, decimalMark } = layout.notation;
  const [name] = layout.isInferred && !decimalMark ? fractionsBy(layout, ',') : [];
  if (name === undefined || (separator !== ',' && fractionsBy(layout, '.').length === 0)) return [];
  return [`the commas in the column ${name} are taken for decimal marks (the option decimal changes that)`];
}
