import { type Origin, PartwiseError, unsupported } from '../errors.js';
import { MAX_QUERY_LENGTH, MAX_SYNTAX_DEPTH, tooComplex } from '../limits.js';
import type { StatementPart, Template, TextOf } from '../plan/unresolved-plan.js';
import { type Token, tokenize } from './lexer.js';

/** A part, between two indexes of tokens. */
interface Cut {
  readonly start: number;
  readonly end: number;
  readonly part: StatementPart;
}

/** A place in a text's tokens. It only moves forward: rules look ahead and never backtrack. */
export class Cursor {
  readonly #source: Origin['source'];
  readonly #tokens: readonly Token[];
  /** For each `(`, the index of its `)`. */
  readonly #closers: ReadonlyMap<number, number>;
  #index = 0;
  #depth = 0;
  /** In a statement, works out the constants that the session may have a part in. */
  textOf: TextOf | undefined;
  /** While a template is being cut, and no part is open. */
  #cuts: Cut[] | undefined;

  /** `tokens` stand for a part of the text. The cursor stays at the last of them. */
  constructor(text: string, tokens?: readonly Token[]) {
    if (text.length > MAX_QUERY_LENGTH) {
      throw tooComplex(`The SQL text has ${text.length} characters, and the limit is ${MAX_QUERY_LENGTH}.`);
    }
    this.#source = { text };
    this.#tokens = tokens ?? tokenize(text);
    this.#closers = pairParentheses(this.#tokens);
  }

  /** A cursor over other tokens of the same text. */
  over(tokens: readonly Token[]): Cursor {
    return new Cursor(this.#source.text, tokens);
  }

  /** The tokens up to the end of the statement, and the `;` or the end of the text. */
  restOfStatement(): Token[] {
    let length = 0;
    while (!this.atStatementEnd(length)) length++;
    return this.#tokens.slice(this.#index, this.#index + length + 1);
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)];
  }

  key(ahead = 0): string {
    return this.peek(ahead).key;
  }

  next(): Token {
    const token = this.peek();
    if (this.#index < this.#tokens.length - 1) this.#index++;
    return token;
  }

  /** Whether these keywords or symbols come next, in this order. */
  at(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.key(ahead) === key);
  }

  accept(...keys: string[]): boolean {
    const found = this.at(...keys);
    if (found) this.#index += keys.length;
    return found;
  }

  /** Takes whichever of these comes next. */
  acceptAny<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) this.expectAny(key);
  }

  expectAny<Key extends string>(...keys: Key[]): Key {
    const found = this.acceptAny(...keys);
    if (found) return found;
    throw this.expected(keys.map((key) => (/^\w/.test(key) ? key : `'${key}'`)).join(' or '));
  }

  atStatementEnd(ahead = 0): boolean {
    return this.peek(ahead).kind === 'end' || this.key(ahead) === ';';
  }

  /** How far ahead the token after the `)` of the `(` at `ahead` is. */
  afterGroup(ahead: number): number {
    return (this.#closers.get(this.#index + ahead) ?? this.#tokens.length) + 1 - this.#index;
  }

  /** The keys from `start` to the end of the enclosing parentheses, without those of inner groups. */
  keysInGroup(start = 0): string[] {
    const keys: string[] = [];
    for (let ahead = start; this.key(ahead) !== ')' && !this.atStatementEnd(ahead); ) {
      keys.push(this.key(ahead));
      ahead = this.key(ahead) === '(' ? this.afterGroup(ahead) : ahead + 1;
    }
    return keys;
  }

  commaSeparated<Item>(parse: (cursor: Cursor) => Item): Item[] {
    const items = [parse(this)];
    while (this.accept(',')) items.push(parse(this));
    return items;
  }

  parenthesized<Result>(parse: (cursor: Cursor) => Result): Result {
    this.expect('(');
    const result = parse(this);
    this.expect(')');
    return result;
  }

  /** `(a, b, c)` */
  list<Item>(parse: (cursor: Cursor) => Item): Item[] {
    this.expect('(');
    const items = this.commaSeparated(parse);
    if (!this.accept(')')) throw this.expected("',' or ')'");
    return items;
  }

  /** Every cycle in the grammar passes through here, which bounds the parser's stack. */
  nested<Result>(parse: (cursor: Cursor) => Result): Result {
    if (++this.#depth > MAX_SYNTAX_DEPTH) {
      throw tooComplex(`The SQL text nests more than ${MAX_SYNTAX_DEPTH} levels deep.`, this.here());
    }
    const result = parse(this);
    this.#depth--;
    return result;
  }

  /** The origin of the next token. */
  here(): Origin {
    const { start, end } = this.peek();
    return { source: this.#source, start, end };
  }

  /** The origin from the token `first` to the last token taken. */
  from(first: Token): Origin {
    const end = Math.max(first.start, this.#tokens[this.#index - 1]?.end ?? 0);
    return { source: this.#source, start: first.start, end };
  }

  /** What the rule gives, and the text that it has taken, with the name itself for each IDENTIFIER. */
  withText<Result>(parse: (cursor: Cursor) => Result): [Result, string] {
    const start = this.#index;
    return [parse(this), this.#written(start, this.#index)];
  }

  /** What the rule gives, and its text around the parts that it has. */
  withTemplate<Result>(parse: (cursor: Cursor) => Result): [Result, () => Template] {
    const [first, cuts] = [this.#index, [] as Cut[]];
    this.#cuts = cuts;
    const result = parse(this);
    this.#cuts = undefined;
    const last = this.#index;
    const textBefore = (i: number) => this.#written(cuts[i - 1]?.end ?? first, cuts[i]?.start ?? last);
    return [result, () => [...cuts.flatMap(({ part }, i) => [textBefore(i), part]), textBefore(cuts.length)]];
  }

  /** Runs a rule whose result, unless it is inside another such, is a part of the statement. */
  part<Result>(parse: (cursor: Cursor) => Result, partOf: (result: Result) => StatementPart): Result {
    const [start, cuts] = [this.#index, this.#cuts];
    this.#cuts = undefined;
    const result = parse(this);
    cuts?.push({ start, end: this.#index, part: partOf(result) });
    this.#cuts = cuts;
    return result;
  }

  #written(start: number, end: number): string {
    const taken = this.#tokens.slice(start, end);
    const gapBefore = (token: Token, i: number) =>
      this.#source.text.slice(taken[i - 1]?.end ?? token.start, token.start);
    return taken.map((token, i) => gapBefore(token, i) + token.text).join('');
  }

  error(code: string, reason: string, first: Token): PartwiseError {
    return new PartwiseError(code, reason, { origin: this.from(first) });
  }

  unsupported(feature: string): PartwiseError {
    return unsupported(feature, this.here());
  }

  expected(what: string): PartwiseError {
    const { kind, text } = this.peek();
    const context = { origin: this.here() };
    if (kind === 'unclosed' && text.startsWith('/*')) {
      return new PartwiseError('UNCLOSED_BRACKETED_COMMENT', 'This comment has no closing */.', context);
    }
    const shown = text.length > 40 ? `${text.slice(0, 40)}...` : text;
    const place = kind === 'end' ? 'the end of the text' : kind === 'string' ? shown : `'${shown}'`;
    const reason =
      kind === 'unclosed'
        ? `Syntax error at ${shown}: the quote is never closed.`
        : `Syntax error at ${place}: expected ${what}.`;
    return new PartwiseError('PARSE_SYNTAX_ERROR', reason, context);
  }
}

function pairParentheses(tokens: readonly Token[]): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  tokens.forEach(({ key }, index) => {
    if (key === '(') open.push(index);
    else if (key === ')') closers.set(open.pop() ?? -1, index);
  });
  return closers;
}
