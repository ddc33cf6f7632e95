import type { jsonFunctions } from '#planner/functions/strings/json';
import type { Call } from '#planner/plan/expression';
import { BOOLEAN } from '#planner/types/data-type';
import type { Value } from '#planner/types/value';
import { jsonDialect } from '../../values/json/dialect.js';
import { type JsonKind, JsonReader, orIfMalformed } from '../../values/json/reader.js';
import type { Emitter } from '../emit/emitter.js';
import { boxed, bytewise, invoke, type Kernel, type KernelsOf } from '../emit/kernel.js';
import { nullableCode, type Operand, valueCode } from '../emit/operand.js';
import { csvInferrer, csvParser, csvWriter } from './csv/values.js';
import { valueText } from './json/copy.js';
import { FormatSettings } from './json/format-settings.js';
import { jsonParser } from './json/from-json.js';
import { PathWalker, parsePath } from './json/path.js';
import { jsonInferrer } from './json/schema-of-json.js';
import { emitToJson } from './json/to-json.js';
import { perArgument } from './per-argument.js';
import { contentsOf, ResultBuffer, spanCode } from './span-results.js';

type Bytes = Uint8Array;

/** The schema and the options were read while planning. */
const ofFirstArgument = (kernel: Kernel): Kernel => ({
  emit: (call, g) => kernel.emit({ ...call, args: call.args.slice(0, 1) }, g),
});

/** Reads each row's JSON in the dialect of the functions that take no options. NULL if it is blank or malformed. */
function reading<Rest extends unknown[]>(
  call: Call,
  read: (reader: JsonReader, kind: JsonKind, ...rest: Rest) => Value,
) {
  const reader = new JsonReader({ ...jsonDialect(new FormatSettings(call)), controls: true, nonNumbers: false });
  return (bytes: Bytes, start: number, end: number, ...rest: Rest) => {
    try {
      return reader.open(bytes, start, end) ? read(reader, reader.value(), ...rest) : null;
    } catch (error) {
      return orIfMalformed(null, error);
    }
  };
}

function emitSelection(call: Call, g: Emitter): Operand {
  const out = new ResultBuffer();
  const stepsOf = perArgument(call.args[1], parsePath);
  let walker: PathWalker | undefined;
  const select = reading(call, (reader, kind, path: string) => {
    const steps = stepsOf(path);
    if (!steps) return null;
    walker ??= new PathWalker(reader, out);
    walker.steps = steps;
    out.reset();
    return walker.walk(kind, 0, 'bare') || null;
  });
  return g.strict(call.args, call.type, ([json, path]) => {
    const { isNull } = invoke(g, { ...call, type: BOOLEAN }, select, [spanCode(g, json), valueCode(g, path)]);
    return { ...contentsOf(g, g.constant(out), call.type), isNull };
  });
}

function readFields(reader: JsonReader, kind: JsonKind, ...names: (string | null)[]): Value {
  if (kind !== 'object') return null;
  const row: Value[] = names.map(() => null);
  for (let i = 0; reader.hasField(i); i++) {
    const key = reader.text();
    const inner = reader.value();
    if (inner === 'null' || !names.includes(key)) reader.skip(inner);
    else {
      const text = valueText(reader, inner);
      for (let at = 0; at < names.length; at++) if (names[at] === key) row[at] = text;
    }
  }
  return row;
}

function emitFields(call: Call, g: Emitter): Operand {
  const [json, ...names] = call.args;
  return g.strict([json], call.type, ([operand]) => {
    const args = [spanCode(g, operand), ...names.map((name) => nullableCode(g, g.evaluate(name)))];
    return invoke(g, call, reading(call, readFields), args);
  });
}

function countElements(reader: JsonReader, kind: JsonKind): Value {
  if (kind !== 'array') return null;
  let count = 0;
  for (; reader.hasElement(count); count++) reader.skip(reader.value());
  return count;
}

function listKeys(reader: JsonReader, kind: JsonKind): Value {
  if (kind !== 'object') return null;
  const keys: string[] = [];
  while (reader.hasField(keys.length)) {
    keys.push(reader.text());
    reader.skip(reader.value());
  }
  return keys;
}

export const jsonKernels: KernelsOf<typeof jsonFunctions> = {
  from_json: ofFirstArgument(bytewise(jsonParser)),
  to_json: { emit: emitToJson },
  get_json_object: { emit: emitSelection },
  json_fields: { emit: emitFields },
  json_array_length: bytewise((call) => reading(call, countElements)),
  json_object_keys: bytewise((call) => reading(call, listKeys)),
  schema_of_json: ofFirstArgument(bytewise(jsonInferrer)),
  from_csv: ofFirstArgument(boxed(csvParser)),
  to_csv: ofFirstArgument(boxed(csvWriter)),
  schema_of_csv: ofFirstArgument(boxed(csvInferrer)),
};
