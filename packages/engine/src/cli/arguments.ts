import { parseArgs } from 'node:util';
import { PartwiseError } from '#planner/errors';
import { suggestNames } from '#planner/suggest-names';
import { type CommandName, FLAGS, type FlagName } from './flags.js';

const COMMANDS: readonly CommandName[] = ['sql', 'explain', 'schema', 'check', 'profile', 'shell'];

export const USAGE = 'INVALID_USAGE';
export const usageError = (reason: string) => new PartwiseError(USAGE, reason);

/** The command line, parsed. Of a flag that takes one value and is given twice, the last counts. */
export class Arguments {
  /** Undefined when none is named. */
  readonly command: CommandName | undefined;
  readonly operands: string[] = [];
  private readonly values = new Map<FlagName, string[]>();

  constructor(words: readonly string[]) {
    for (const token of tokensOf(words)) {
      if (token.kind === 'positional') this.operands.push(token.value);
      if (token.kind !== 'option') continue;
      const name = flagNamed(token.name, token.rawName);
      const { value } = FLAGS[name];
      const swallowsFlag = !token.inlineValue && /^--[a-z]/.test(token.value ?? '');
      if (value && (token.value === undefined || swallowsFlag))
        throw usageError(`${token.rawName} needs a value: ${value}.`);
      if (!value && token.value !== undefined && name !== 'header') throw usageError(`--${name} takes no value.`);
      this.values.set(name, [...this.all(name), token.value ?? 'true']);
    }
    if (this.operands[0] === 'help') this.values.set('help', this.operands.splice(0, 1));
    const [word] = this.operands.splice(0, 1);
    this.command = word === undefined ? undefined : commandNamed(word);
  }

  /** Refuses the flags that the command would ignore. */
  checkFor(command: CommandName): void {
    for (const name of this.values.keys()) {
      const { only } = FLAGS[name];
      if (only && !only.includes(command)) throw usageError(`--${name} is for ${only.join(' and ')}, not ${command}.`);
    }
  }

  has(name: FlagName): boolean {
    return this.values.has(name);
  }

  all(name: FlagName): readonly string[] {
    return this.values.get(name) ?? [];
  }

  text(name: FlagName): string | undefined {
    return this.all(name).at(-1);
  }

  count(name: FlagName): number | undefined {
    const text = this.text(name);
    if (text === undefined || /^\d{1,15}$/.test(text)) return text === undefined ? text : Number(text);
    throw usageError(`--${name} must be a whole number, not '${text}'.`);
  }

  /** The values of a flag such as `--conf KEY=VALUE`, cut at their first `=`. */
  pairs(name: FlagName): [string, string][] {
    return this.all(name).map((text) => {
      const at = text.indexOf('=');
      if (at > 0) return [text.slice(0, at), text.slice(at + 1)];
      throw usageError(`--${name} takes ${FLAGS[name].value}, not '${text}'.`);
    });
  }

  /** The value of `--format`, if it is given. */
  format<Choice extends string>(choices: readonly Choice[]): Choice | undefined {
    const text = this.text('format');
    const choice = choices.find((each) => each === text?.toLowerCase());
    if (choice || text === undefined) return choice;
    throw usageError(`--format must be one of ${choices.join(', ')}, not '${text}'.`);
  }
}

function tokensOf(words: readonly string[]) {
  const options = Object.fromEntries(
    Object.entries(FLAGS).map(([name, { value, short }]) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  const args = words.flatMap((word, i) => {
    // Spark users write `--header false`.
    const isHeaderValue = (at: number) => words[at - 1] === '--header' && /^(true|false)$/i.test(words[at] ?? '');
    if (isHeaderValue(i)) return [];
    if (isHeaderValue(i + 1)) return `--header=${words[i + 1]}`;
    // They also know `--null-value` as `--nullValue`.
    if (/^--[a-z]+[A-Z][a-z]+(=|$)/.test(word)) return word.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    // A query may start with a comment, and is no flag for that.
    return /^--(\s|[^=\n]*\n)/.test(word) ? ` ${word}` : word;
  });
  return parseArgs({ args, options, strict: false, tokens: true }).tokens;
}

function flagNamed(name: string, written: string): FlagName {
  if (Object.hasOwn(FLAGS, name)) return name as FlagName;
  const known = Object.keys(FLAGS).map((each) => [`--${each}`]);
  throw usageError(`There is no option ${written}.${suggestNames(written, known, 1)}`);
}

function commandNamed(word: string): CommandName {
  const command = COMMANDS.find((each) => each === word);
  if (command) return command;
  if (/\s/.test(word)) throw usageError('A query needs a command before it: partwise sql QUERY.');
  const known = COMMANDS.map((each) => [each]);
  throw usageError(`There is no command '${word}'.${suggestNames(word, known, 1)}`);
}
