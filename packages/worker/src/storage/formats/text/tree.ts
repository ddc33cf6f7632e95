// The values that the fast path has left, as trees that inference and conversion can go through at their own pace.
import { decodeUtf8, encodeUtf8 } from '../../../columns/utf8.js';
import { type JsonDialect, jsonDialect } from '../../../values/json/dialect.js';
import { JsonReader, MALFORMED, orIfMalformed } from '../../../values/json/reader.js';
import { MAX_JSON_DEPTH } from './limits.js';

/** `text` is a string's content, and any other value as it is written. */
export type Tree =
  | { readonly kind: 'null' | 'boolean' | 'number' | 'string'; readonly text: string }
  | { readonly kind: 'list'; readonly text: string; readonly items: readonly Tree[] }
  | { readonly kind: 'object'; readonly text: string; readonly entries: ReadonlyMap<string, Tree> };

/** Stands for a value that is missing. One that is written as `null` has that text. */
export const NULL_TREE: Tree = { kind: 'null', text: '' };
const WRITTEN_NULL: Tree = { kind: 'null', text: 'null' };
export const stringTree = (text: string): Tree => ({ kind: 'string', text });

/** Why a value cannot be read. It is no `Error`, since a file may have millions and a stack costs more than the parse. */
export class Misfit {
  constructor(
    readonly reason: string,
    /** Where in the bytes, for a fault of syntax. */
    readonly at?: number,
  ) {}
}

/** Files may hold more than the JSON functions take, since they are often written by hand or by `print`. */
export const fileDialect = (given: (name: string) => boolean | undefined): JsonDialect => ({
  ...jsonDialect({ flag: (name, fallback) => given(name) ?? fallback }),
  controls: given('allowUnquotedControlChars') ?? true,
  isLax: true,
  maxDepth: MAX_JSON_DEPTH,
});

/** The one value from `start` to `end`. */
export function parseTree(reader: JsonReader, bytes: Uint8Array, start: number, end: number): Tree | Misfit {
  let expected = 'the end of the value';
  try {
    reader.open(bytes, start, end);
    const tree = nextTree(reader);
    if (!reader.hasMore()) return tree;
  } catch (fault) {
    if (fault !== MALFORMED) throw fault;
    expected = reader.expected;
  }
  const at = Math.min(reader.at, end);
  const found = at < end ? JSON.stringify(decodeUtf8(bytes, at, Math.min(at + 48, end)).slice(0, 12)) : 'the end';
  return new Misfit(`expected ${expected}, but found ${found}`, at);
}

/** Whether there is nothing but blanks and comments. */
export function isBlank(reader: JsonReader, bytes: Uint8Array, start: number, end: number): boolean {
  try {
    return !reader.open(bytes, start, end);
  } catch (fault) {
    return orIfMalformed(false, fault);
  }
}

const cellReader = new JsonReader({ ...fileDialect(() => undefined), isPython: true });

/** A cell or a string that holds JSON, or what Python prints. */
export function parseCell(text: string): Tree | Misfit {
  const bytes = encodeUtf8(text);
  return parseTree(cellReader, bytes, 0, bytes.length);
}

function nextTree(reader: JsonReader): Tree {
  const kind = reader.value();
  const start = reader.at - 1;
  switch (kind) {
    case 'null':
      return WRITTEN_NULL;
    case 'string':
      return stringTree(reader.text());
    case 'true':
    case 'false':
      return { kind: 'boolean', text: reader.text() };
    case 'integer':
    case 'real':
      return { kind: 'number', text: reader.text().replace(/^(-?)0+(?=\d)/, '$1') };
    case 'array': {
      const items: Tree[] = [];
      while (reader.hasElement(items.length)) items.push(nextTree(reader));
      return { kind: 'list', text: decodeUtf8(reader.bytes, start, reader.at), items };
    }
    case 'object': {
      const entries = new Map<string, Tree>();
      for (let i = 0; reader.hasField(i); i++) entries.set(reader.text(), nextTree(reader));
      return { kind: 'object', text: decodeUtf8(reader.bytes, start, reader.at), entries };
    }
  }
}
