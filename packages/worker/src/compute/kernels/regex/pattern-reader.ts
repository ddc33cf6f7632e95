import { PartwiseError } from '#planner/errors';
import { MAX_SYNTAX_DEPTH } from '#planner/limits';

/** A place in a Java regular expression, and the inline flags that are in force there. */
export class PatternReader {
  flags = '';
  private at = 0;
  private depth = 0;
  private readonly source: string;

  constructor(readonly pattern: string) {
    // Quoted text becomes escapes first, so that nothing else has to know about it.
    this.source = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : Array.from(quoted, (each) => `\\x{${hexOf(codePointOf(each))}}`).join(''),
    );
  }

  get isDone(): boolean {
    return this.at >= this.source.length;
  }

  has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  isAt(text: string): boolean {
    return this.source.startsWith(text, this.at);
  }

  accept(text: string): boolean {
    if (!this.isAt(text)) return false;
    this.at += text.length;
    return true;
  }

  /** Takes what a sticky expression matches here. */
  match(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.at;
    const found = expression.exec(this.source);
    if (found) this.at = expression.lastIndex;
    return found;
  }

  nextCharacter(): string {
    return this.match(/./suy)?.[0] ?? this.fail('it ends too soon');
  }

  skipComments(): void {
    if (this.has('x')) this.match(/(?:[ \t-\r]|#.*)*/y);
  }

  /** Reads a group or a class inside another. */
  nested<Result>(read: () => Result): Result {
    if (++this.depth > MAX_SYNTAX_DEPTH) this.fail('it nests too deeply');
    const result = read();
    this.depth--;
    return result;
  }

  fail(reason: string): never {
    const message = `The regular expression '${this.pattern.slice(0, 200)}' is invalid: ${reason}.`;
    throw new PartwiseError('INVALID_PARAMETER_VALUE.PATTERN', message);
  }
}

export const codePointOf = (character: string) => character.codePointAt(0) ?? 0;
export const hexOf = (codePoint: number) => codePoint.toString(16);
