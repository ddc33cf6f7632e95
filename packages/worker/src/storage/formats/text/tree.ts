// The general parser of JSON and of what Python prints. It takes whatever the fast path has left.
import { MAX_JSON_DEPTH } from './limits.js';

/** `text` is a string's content, and any other value as it is written. */
export type Tree =
  | { readonly kind: 'null' | 'boolean' | 'number' | 'string'; readonly text: string }
  | { readonly kind: 'list'; readonly text: string; readonly items: readonly Tree[] }
  | { readonly kind: 'object'; readonly text: string; readonly entries: ReadonlyMap<string, Tree> };

export const NULL_TREE: Tree = { kind: 'null', text: '' };
export const stringTree = (text: string): Tree => ({ kind: 'string', text });

/** Why a value cannot be read. It is no `Error`, since a file may have millions and a stack costs more than the parse. */
export class Misfit {
  constructor(
    readonly reason: string,
    /** Where in the text, for a fault of syntax. */
    readonly offset = 0,
  ) {}
}

const NUMBER = /-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|Infinity)|NaN/y;
const PYTHON_NUMBER = /-?inf|nan/y;
const WORD = /null|true|false/iy;
const PYTHON_NULL = /None/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|x([\da-fA-F]{2})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([\\/"'bfnrt]))/y;
const PLAIN_TEXT = { '"': /[^"\\]*/y, "'": /[^'\\]*/y };
const CONTROLS: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

export function parseTree(text: string, takesPython: boolean): Tree | Misfit {
  try {
    return new TreeParser(text, takesPython).whole();
  } catch (fault) {
    if (fault instanceof Misfit) return fault;
    throw fault;
  }
}

class TreeParser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly takesPython: boolean,
  ) {}

  whole(): Tree {
    const tree = this.value(0);
    if (this.peek() !== undefined) throw this.expected('the end of the value');
    return tree;
  }

  private value(depth: number): Tree {
    const first = this.peek();
    const start = this.at;
    if (first === '"' || (first === "'" && this.takesPython)) return stringTree(this.string(first));
    if (first === '[' || (first === '(' && this.takesPython)) {
      const items: Tree[] = [];
      this.members(first === '[' ? ']' : ')', depth, () => items.push(this.value(depth + 1)));
      return { kind: 'list', text: this.text.slice(start, this.at), items };
    }
    if (first === '{') {
      const entries = new Map<string, Tree>();
      this.members('}', depth, () => entries.set(this.key(depth), this.value(depth + 1)));
      return { kind: 'object', text: this.text.slice(start, this.at), entries };
    }
    const number = this.match(NUMBER) ?? (this.takesPython ? this.match(PYTHON_NUMBER) : null);
    if (number) return { kind: 'number', text: number[0] };
    const word = this.match(WORD) ?? (this.takesPython ? this.match(PYTHON_NULL) : null);
    if (!word) throw this.expected('a value');
    return /^n/i.test(word[0]) ? NULL_TREE : { kind: 'boolean', text: word[0] };
  }

  private members(closer: string, depth: number, read: () => void): void {
    if (depth >= MAX_JSON_DEPTH) throw new Misfit(`it nests more than ${MAX_JSON_DEPTH} levels deep`, this.at);
    this.at++;
    if (this.accept(closer)) return;
    do {
      // Python writes a tuple of one as `(1,)`.
      if (closer === ')' && this.accept(closer)) return;
      read();
    } while (this.accept(','));
    if (!this.accept(closer)) throw this.expected(`',' or '${closer}'`);
  }

  private key(depth: number): string {
    if (this.peek() !== '"' && !this.takesPython) throw this.expected('a name in double quotes');
    const key = this.value(depth + 1);
    if (key.kind === 'null' || !this.accept(':')) throw this.expected("':'");
    return key.text;
  }

  private string(quote: '"' | "'"): string {
    let content = '';
    for (this.at++; ; ) {
      content += this.match(PLAIN_TEXT[quote])?.[0];
      if (this.text[this.at] !== '\\') break;
      const match = this.match(ESCAPE);
      if (!match) throw new Misfit('a backslash starts no known escape', this.at);
      const [, unit, byte, point, letter] = match;
      content += letter
        ? (CONTROLS[letter] ?? letter)
        : String.fromCodePoint(Number.parseInt(unit ?? byte ?? point, 16));
    }
    if (!this.accept(quote)) throw this.expected('a closing quote');
    return content;
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private peek(): string | undefined {
    while (this.at < this.text.length && ' \t\r\n'.includes(this.text[this.at])) this.at++;
    return this.text[this.at];
  }

  private accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private expected(what: string): Misfit {
    const found = this.at < this.text.length ? JSON.stringify(this.text.slice(this.at, this.at + 12)) : 'the end';
    return new Misfit(`expected ${what}, but found ${found}`, this.at);
  }
}
