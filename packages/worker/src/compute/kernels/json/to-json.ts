// Writes the code that turns a value into JSON, straight from its columns into bytes.

import { scientificDecimalText } from '#planner/literals/decimal';
import { floatText } from '#planner/literals/number-text';
import type { Call } from '#planner/plan/expression';
import type { DataType, MapType, StructType } from '#planner/types/data-type';
import type { Long, Value } from '#planner/types/value';
import { asBuffer, decodeUtf8, encodeUtf8 } from '../../../columns/utf8.js';
import { valueFormatter } from '../../../values/value-text.js';
import { not } from '../../emit/code-writer.js';
import type { Emitter } from '../../emit/emitter.js';
import { fieldOf, type Operand, present, valueCode } from '../../emit/operand.js';
import { sequenceOf } from '../../emit/sequence.js';
import { contentsOf, ResultBuffer, spanCode } from '../span-results.js';
import { internalText } from '../strings/internal-text.js';
import { QUOTE, quoteText, realText } from './copy.js';
import { FormatSettings } from './format-settings.js';

const BACKSLASH = 0x5c;

function writeString(out: ResultBuffer, bytes: Uint8Array, start: number, end: number): void {
  let at = start;
  while (at < end && bytes[at] >= 0x20 && bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) at++;
  if (at < end) out.appendText(quoteText(decodeUtf8(bytes, start, end)));
  else {
    out.push(QUOTE);
    out.append(bytes, start, end);
    out.push(QUOTE);
  }
}

function scalarWriter(type: DataType, settings: FormatSettings): (value: never) => string {
  switch (type.kind) {
    case 'binary':
      return (bytes: Uint8Array) => `"${asBuffer(bytes).toString('base64')}"`;
    case 'float':
      return (x: number) => realText(x, floatText);
    case 'double':
      return (x: number) => realText(x);
    case 'decimal':
      return (unscaled: Long) => scientificDecimalText(unscaled, type.scale);
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz': {
      const format = settings.datetimeFormatter(type.kind);
      return (value: Long) => quoteText(format(value));
    }
    case 'yearMonthInterval':
    case 'dayTimeInterval':
    case 'calendarInterval': {
      const format = valueFormatter(type, settings.timeZone);
      return (value: Value) => `"${format(value)}"`;
    }
    default:
      return String;
  }
}

const compareText = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);

class JsonEmitter {
  private readonly isPretty: boolean;
  private readonly sortsKeys: boolean;

  constructor(
    private readonly g: Emitter,
    private readonly out: string,
    private readonly settings: FormatSettings,
  ) {
    this.isPretty = settings.flag('pretty');
    this.sortsKeys = settings.flag('sortKeys');
  }

  /** `depth` counts the objects around the value, for the option `pretty`. */
  value(operand: Operand, depth: number): void {
    this.g.when(
      operand.isNull,
      () => this.text('null'),
      () => this.present({ ...operand, isNull: 'false' }, depth),
    );
  }

  private present(operand: Operand, depth: number): void {
    const { g, out } = this;
    const { type } = operand;
    if (type.kind === 'struct') this.struct(operand, type, depth);
    else if (type.kind === 'map') this.map(operand, type, depth);
    else if (type.kind === 'array') this.array(operand, depth);
    else if (type.kind === 'string') g.line(`${g.constant(writeString)}(${out}, ${spanCode(g, operand)});`);
    else g.line(`${out}.appendText(${g.constant(scalarWriter(type, this.settings))}(${valueCode(g, operand)}));`);
  }

  private array(array: Operand, depth: number): void {
    this.text('[');
    sequenceOf(this.g, array).each((element, index) => {
      this.g.when(`${index} > 0`, () => this.text(','));
      if (this.isPretty) this.text(' ');
      this.value(element, depth);
    });
    this.text(this.isPretty ? ' ]' : ']');
  }

  private struct(struct: Operand, { fields }: StructType, depth: number): void {
    const { g } = this;
    const skipsNulls = this.settings.flag('ignoreNullFields', true);
    const order = [...fields.keys()];
    if (this.sortsKeys) order.sort((a, b) => compareText(fields[a].name, fields[b].name));
    this.object(depth, (member) => {
      for (const ordinal of order) {
        const field = fieldOf(g, struct, ordinal);
        const writeKey = () => this.text(quoteText(fields[ordinal].name));
        if (skipsNulls) g.when(not(field.isNull), () => member(writeKey, { ...field, isNull: 'false' }));
        else member(writeKey, field);
      }
    });
  }

  private map(map: Operand, type: MapType, depth: number): void {
    const { g, out } = this;
    const keyText = (key: Value) => internalText(key, type.key);
    const sort = (entries: Value[][]) => entries.toSorted(([a], [b]) => compareText(keyText(a), keyText(b)));
    const ordered = this.sortsKeys ? present(g, type, `${g.constant(sort)}(${valueCode(g, map)})`) : map;
    this.object(depth, (member) =>
      sequenceOf(g, ordered).each((element) => {
        const entry = { ...element, isNull: 'false' };
        const key = { ...fieldOf(g, entry, 0), isNull: 'false' };
        const writeKey = () =>
          type.key.kind === 'string'
            ? this.present(key, depth)
            : g.line(`${out}.appendText(${g.constant(quoteText)}(${g.constant(keyText)}(${valueCode(g, key)})));`);
        member(writeKey, fieldOf(g, entry, 1));
      }),
    );
  }

  private object(depth: number, members: (member: (writeKey: () => void, value: Operand) => void) => void): void {
    const { g, isPretty } = this;
    const hasMember = g.variable('false');
    const newLine = (level: number) => this.text(`\n${'  '.repeat(level)}`);
    this.text('{');
    members((writeKey, value) => {
      g.when(hasMember, () => this.text(','));
      g.line(`${hasMember} = true;`);
      if (isPretty) newLine(depth + 1);
      writeKey();
      this.text(isPretty ? ' : ' : ':');
      this.value(value, depth + 1);
    });
    if (isPretty)
      g.when(
        hasMember,
        () => newLine(depth),
        () => this.text(' '),
      );
    this.text('}');
  }

  private text(text: string): void {
    const { g, out } = this;
    const bytes = encodeUtf8(text);
    g.line(
      bytes.length === 1
        ? `${out}.push(${bytes[0]});`
        : `${out}.append(${g.constant(bytes)}, 0, ${g.constant(bytes.length)});`,
    );
  }
}

export function emitToJson(call: Call, g: Emitter): Operand {
  return g.strict(call.args.slice(0, 1), call.type, ([operand]) => {
    const out = g.constant(new ResultBuffer());
    g.line(`${out}.reset();`);
    new JsonEmitter(g, out, new FormatSettings(call)).value(operand, 0);
    return contentsOf(g, out, call.type);
  });
}
