export type TokenKind =
  | 'word'
  | 'backquoted'
  | 'string'
  | 'number'
  | 'symbol'
  /** A quote or comment that runs to the end of the text. */
  | 'unclosed'
  | 'end';

export interface Token {
  readonly kind: TokenKind;
  /** As written, quotes included. */
  readonly text: string;
  /** What the grammar matches: a word in upper case, a symbol as it is, and '' for any other token. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
  /** Of a `?`, how many its statement has before it. */
  readonly position?: number;
  /** Of a name that IDENTIFIER has spelled out. */
  readonly parts?: readonly string[];
}

const BLANKS = /\s+|--[^\r\n]*/y;
const COMMENT_MARK = /\/\*|\*\//g;
const WORD = /[\p{L}\d_]+/uy;
/** Digits that run on into letters, such as `1st`, are a word. */
const NUMBER = /(?:\d+[LSY]|(?:\d+\.\d*|\.\d+|\d+)(?:E[+-]?\d+)?(?:BD|D|F)?)(?!\w)/iy;
/** `>>` stays two tokens, since it also closes `array<array<int>>`. */
const SYMBOL = /<=>|<=|<>|<<|>=|==|=>|![=<>]|->|::|\|\||\|>|[\s\S]/uy;

/** Never fails: what is not SQL becomes a token that no rule accepts. Hints are dropped with the comments. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  let parameters = 0;
  const endOf = (pattern: RegExp) => {
    pattern.lastIndex = at;
    return pattern.test(text) ? pattern.lastIndex : undefined;
  };
  const emit = (kind: TokenKind, end: number) => {
    const written = text.slice(at, end);
    const key = kind === 'word' || kind === 'symbol' ? written.toUpperCase() : '';
    if (key === ';') parameters = 0;
    tokens.push({ kind, text: written, key, start: at, end, position: key === '?' ? parameters++ : undefined });
    at = end;
  };
  const emitMatch = (kind: TokenKind, pattern: RegExp) => {
    const end = endOf(pattern);
    if (end !== undefined) emit(kind, end);
    return end !== undefined;
  };

  while (at < text.length) {
    const first = text[at];
    const blanksEnd = endOf(BLANKS);
    if (blanksEnd !== undefined) {
      at = blanksEnd;
    } else if (text.startsWith('/*', at)) {
      const end = endOfComment(text, at);
      if (end === undefined) emit('unclosed', text.length);
      else at = end;
    } else if (isQuote(first) || first === '`' || ((first === 'r' || first === 'R') && isQuote(text[at + 1]))) {
      const end = endOfQuoted(text, at);
      if (end === undefined) emit('unclosed', text.length);
      else emit(first === '`' ? 'backquoted' : 'string', end);
    } else if (!emitMatch('number', NUMBER) && !emitMatch('word', WORD)) {
      emitMatch('symbol', SYMBOL);
    }
  }
  emit('end', at);
  return tokens;
}

const isQuote = (character: string | undefined) => character === "'" || character === '"';

function endOfComment(text: string, start: number): number | undefined {
  let depth = 0;
  COMMENT_MARK.lastIndex = start;
  for (let mark = COMMENT_MARK.exec(text); mark; mark = COMMENT_MARK.exec(text)) {
    if (mark[0] === '*/') depth--;
    // A hint's opening does not nest inside a comment.
    else if (depth === 0 || text[COMMENT_MARK.lastIndex] !== '+') depth++;
    if (depth === 0) return COMMENT_MARK.lastIndex;
  }
  return undefined;
}

function endOfQuoted(text: string, start: number): number | undefined {
  const quote = text[start];
  if (quote === 'r' || quote === 'R') {
    const close = text.indexOf(text[start + 1], start + 2);
    return close < 0 ? undefined : close + 1;
  }
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === quote && text[++at] !== quote) return at;
    if (text[at] === '\\' && quote !== '`') at++;
  }
  return undefined;
}
