// What the values seen so far say about a column. A guess only ever widens, so reruns come to an end.
import {
  arrayType,
  BOOLEAN,
  DATE,
  type DataType,
  field,
  mapType,
  STRING,
  structType,
  TIMESTAMP,
  VOID,
} from '#planner/types/data-type';
import type { DecimalMark } from '../layout.js';

export interface NumberGuess {
  readonly kind: 'number';
  /** The type under each decimal mark that every value allows. */
  readonly types: { readonly [Mark in DecimalMark]?: DataType };
  /** Whether some value, such as `1,234`, is another number under each. */
  readonly differs: boolean;
  /** The mark to take while both remain, if the rest of the file suggests one. */
  readonly likely?: DecimalMark;
  /** Whether some value, such as `1.234.567`, has points between thousands and is not shaped like a telephone number. */
  readonly hasThousands?: boolean;
}

/** `either` once there are dates such as 01/02/2024, and none has told the order. */
export type DateOrder = 'dayFirst' | 'monthFirst' | 'either';

export interface TimeGuess {
  readonly kind: 'time';
  readonly hasClock: boolean;
  readonly order?: DateOrder;
}

export interface StructGuess {
  readonly kind: 'struct';
  readonly fields: readonly { readonly name: string; readonly guess: Guess }[];
  /** It has the many keys of a map, but values that one type would hold only as text. */
  readonly isMixed?: boolean;
}

export type Guess =
  | { readonly kind: 'unknown' | 'boolean' | 'text' }
  | NumberGuess
  | TimeGuess
  | StructGuess
  | { readonly kind: 'list' | 'map'; readonly inner: Guess };

export const UNKNOWN: Guess = { kind: 'unknown' };
export const TEXT: Guess = { kind: 'text' };

/** The one mark that the values themselves allow. */
export function provenMark({ types }: NumberGuess): DecimalMark | undefined {
  return types['.'] && types[','] ? undefined : types['.'] ? '.' : ',';
}

export const markOf = (guess: NumberGuess) => provenMark(guess) ?? guess.likely;

/** Whether some value could be read in two ways. */
export const isAmbiguous = (guess: Guess) =>
  guess.kind === 'number' ? guess.differs && !markOf(guess) : guess.kind === 'time' && guess.order === 'either';

/** A part in which no value has been seen is `void`. */
export function typeOf(guess: Guess): DataType {
  switch (guess.kind) {
    case 'unknown':
      return VOID;
    case 'boolean':
      return BOOLEAN;
    case 'text':
      return STRING;
    case 'number':
      return guess.types[markOf(guess) ?? '.'] ?? STRING;
    case 'time':
      return guess.hasClock ? TIMESTAMP : DATE;
    case 'list':
      return arrayType(typeOf(guess.inner));
    case 'map':
      return mapType(STRING, typeOf(guess.inner));
    case 'struct':
      return guess.fields.length === 0
        ? VOID
        : structType(guess.fields.map((each) => field(each.name, typeOf(each.guess))));
  }
}

/** Whether rows that were read under one guess are right under the other. What is unknown is read as text. */
export function readsAlike(a: Guess, b: Guess): boolean {
  const asText = (key: string, value: unknown) => (key === 'kind' && value === 'unknown' ? 'text' : value);
  return a === b || JSON.stringify(a, asText) === JSON.stringify(b, asText);
}
