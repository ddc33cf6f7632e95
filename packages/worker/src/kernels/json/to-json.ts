import type { Call } from '#planner/plan/expression';
import type { DataType } from '#planner/types/data-type';
import { scientificDecimalText } from '#planner/types/decimal';
import { floatText } from '#planner/types/number-text';
import type { Long, Value } from '#planner/types/value';
import { valueFormatter } from '#planner/types/value-text';
import { asBuffer } from '../../columns/utf8.js';
import { checkStringSize } from '../size-limits.js';
import { internalText } from '../strings/internal-text.js';
import { quoteText, realText } from './copy.js';
import { FormatSettings } from './format-settings.js';

type Writer = (value: Value) => string;

const byKey = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]) => (a < b ? -1 : a > b ? 1 : 0);

/** `indent` is that of the line on which the value starts, for the option `pretty`. */
function writerOf(type: DataType, settings: FormatSettings, indent: string | undefined): Writer {
  const write = presentWriter(type, settings, indent) as Writer;
  return (value) => (value === null ? 'null' : write(value));
}

function presentWriter(type: DataType, settings: FormatSettings, indent: string | undefined): (value: never) => string {
  const isPretty = indent !== undefined;
  const deeper = isPretty ? `${indent}  ` : undefined;
  const label = (key: string) => (isPretty ? `\n${deeper}${quoteText(key)} : ` : `${quoteText(key)}:`);
  const object = (members: string) => (!isPretty ? `{${members}}` : members ? `{${members}\n${indent}}` : '{ }');
  const sortsKeys = settings.flag('sortKeys');
  switch (type.kind) {
    case 'struct': {
      const skipsNulls = settings.flag('ignoreNullFields', true);
      const named = type.fields.map(
        ({ name, type }, position) =>
          [name, { position, label: label(name), write: writerOf(type, settings, deeper) }] as const,
      );
      const fields = (sortsKeys ? named.toSorted(byKey) : named).map(([, field]) => field);
      return (row: Value[]) => {
        let members = '';
        for (const { position, label, write } of fields) {
          if (row[position] !== null || !skipsNulls) members = joined(members, ',', label + write(row[position]));
        }
        return object(members);
      };
    }
    case 'map': {
      const write = writerOf(type.value, settings, deeper);
      return (entries: Value[][]) => {
        const named = entries.map(([key, value]) => [internalText(key, type.key), value] as const);
        if (sortsKeys) named.sort(byKey);
        return object(named.reduce((members, [key, value]) => joined(members, ',', label(key) + write(value)), ''));
      };
    }
    case 'array': {
      const write = writerOf(type.element, settings, indent);
      return (elements: Value[]) => {
        const items = elements.reduce<string>((text, each) => joined(text, isPretty ? ', ' : ',', write(each)), '');
        return !isPretty ? `[${items}]` : items ? `[ ${items} ]` : '[ ]';
      };
    }
    case 'string':
      return quoteText;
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

function joined(text: string, separator: string, item: string): string {
  checkStringSize(text.length + item.length);
  return text === '' ? item : text + separator + item;
}

export function jsonWriter(call: Call): Writer {
  const settings = new FormatSettings(call);
  return writerOf(call.args[0].type, settings, settings.flag('pretty') ? '' : undefined);
}
