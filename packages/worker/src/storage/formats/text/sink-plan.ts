// Decides what the fast path may take for each part of a column. Whatever might widen a guess, it must leave.
import { type DataType, entryType, isFloating, isIntegral, type StructType, VOID } from '#planner/types/data-type';
import { type Guess, markOf, UNKNOWN } from './inference/guess.js';
import { clockFormatOf, type TextLayout } from './layout.js';

/** As in assembly/text/sink.ts. */
// biome-ignore format: a list of names
export enum Kind { Skipped, Refusing, Boolean, Integer, Floating, Decimal, Date, Timestamp, String, List, Map, Struct, Variant }

/** As in assembly/text/sink.ts. */
export enum Flag {
  HasOffsets = 1,
  TakesPython = 2,
  TakesLocalTime = 4,
  TakesOffsetTime = 8,
  TakesAnyField = 16,
}

export interface SinkPlan {
  readonly type: DataType;
  readonly kind: Kind;
  readonly flags: number;
  /** The decimal mark, or the empty string to take only whole numbers. */
  readonly mark: string;
  /** Its key, for a struct's field. */
  readonly name: string;
  /** A struct's fields in order, then those to skip. */
  readonly children: readonly SinkPlan[];
}

type Context = Pick<TextLayout, 'grammar' | 'notation' | 'isInferred'>;

export function planSink(type: DataType, guess: Guess, context: Context): SinkPlan {
  const isCell = context.grammar.kind === 'csv';
  const mark = guess.kind === 'number' ? markOf(guess) : context.notation.decimalMark;
  return { ...planPart(type, guess, context, ''), mark: isCell ? (mark ?? '') : '.' };
}

function planPart(type: DataType, guess: Guess, context: Context, name: string): SinkPlan {
  const { grammar, notation, isInferred } = context;
  const plan = (kind: Kind, flags = 0, children: readonly SinkPlan[] = []): SinkPlan => {
    return { type, kind, flags: flags | (grammar.kind === 'csv' ? Flag.TakesPython : 0), mark: '.', name, children };
  };
  const inner = 'inner' in guess ? guess.inner : UNKNOWN;
  if (isIntegral(type)) return plan(Kind.Integer);
  if (isFloating(type)) return plan(Kind.Floating);
  switch (type.kind) {
    case 'boolean':
      return plan(Kind.Boolean);
    case 'decimal':
      return plan(Kind.Decimal);
    case 'date':
      return plan(takesIso(notation.dateFormat) ? Kind.Date : Kind.Refusing);
    case 'timestamp':
    case 'timestamp_ntz': {
      if (!takesIso(notation.dateFormat) || !takesIso(clockFormatOf(type.kind, notation))) return plan(Kind.Refusing);
      const local =
        type.kind === 'timestamp_ntz' || /^(UTC|GMT|Z|Etc\/UTC)$/.test(notation.timeZone) ? Flag.TakesLocalTime : 0;
      return plan(Kind.Timestamp, local | (type.kind === 'timestamp' ? Flag.TakesOffsetTime : 0));
    }
    case 'string':
      return plan(isInferred && isOpen(guess) ? Kind.Refusing : Kind.String);
    case 'variant':
      return plan(Kind.Variant);
    case 'array':
      return plan(Kind.List, 0, [planPart(type.element, inner, context, '')]);
    case 'map': {
      const children = [planPart(type.key, { kind: 'text' }, context, ''), planPart(type.value, inner, context, '')];
      return plan(Kind.Map, 0, [{ ...plan(Kind.Struct, 0, children), type: entryType(type) }]);
    }
    case 'struct':
      return plan(Kind.Struct, isInferred ? 0 : Flag.TakesAnyField, planFields(type, guess, context));
    case 'void':
    case 'unreadable':
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'float':
    case 'double':
    case 'binary':
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval':
      return plan(Kind.Refusing);
  }
}

function planFields({ fields }: StructType, guess: Guess, context: Context): SinkPlan[] {
  const known = new Map(guess.kind === 'struct' ? guess.fields.map((each) => [each.name, each.guess]) : []);
  const wanted = fields.map(({ name, type }) => planPart(type, known.get(name) ?? UNKNOWN, context, name));
  for (const { name } of fields) known.delete(name);
  const skipped = { type: VOID, kind: Kind.Skipped, flags: 0, mark: '', children: [] };
  return [...wanted, ...Array.from(known.keys(), (name) => ({ ...skipped, name }))];
}

/** Whether the column is a string only for want of a value. */
const isOpen = (guess: Guess) => guess.kind === 'unknown' || (guess.kind === 'struct' && guess.fields.length === 0);

/** Whether ISO text means under the pattern what it always does. */
const takesIso = (pattern: string | undefined) => pattern === undefined || !/^y+-d|[hKka]/.test(pattern);

/** About how many sinks the type takes. */
export function countParts(type: DataType): number {
  if (type.kind === 'struct') return type.fields.reduce((count, field) => count + countParts(field.type), 1);
  return type.kind === 'array' ? countParts(type.element) : type.kind === 'map' ? countParts(type.value) : 1;
}
