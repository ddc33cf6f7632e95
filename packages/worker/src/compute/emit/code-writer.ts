/** Lines of code. A nested fragment holds a place that is filled in later. */
export type Fragment = (string | Fragment)[];

/**
 * The text of one generated function. Nothing but names that it made up, and code from kernels, goes into the text:
 * every value is passed in beside it, through `constant`.
 */
export class CodeWriter {
  readonly constants: unknown[] = [];
  private readonly constantNames = new Map<unknown, string>();
  /** Declarations that outlast a call of the function. */
  protected readonly statics: Fragment = [];
  private readonly prologue: Fragment = [];
  private readonly body: Fragment = [];
  private current = this.body;
  private names = 0;

  name(prefix: string): string {
    return prefix + ++this.names;
  }

  line(code: string): void {
    this.current.push(code);
  }

  /** `header { body }` */
  block(header: string, body: () => void): void {
    this.line(`${header} {`);
    body();
    this.line('}');
  }

  /** `if`, left out when the condition is known. */
  when(condition: string, body: () => void, otherwise?: () => void): void {
    if (condition === 'true') body();
    else if (condition === 'false') otherwise?.();
    else {
      this.block(`if (${condition})`, body);
      if (otherwise) this.block('else', otherwise);
    }
  }

  /** A block that `leave` jumps out of. It keeps chains of conditions flat. */
  section(body: (leave: () => void) => void): void {
    const label = this.name('section');
    this.block(`${label}:`, () => body(() => this.line(`break ${label};`)));
  }

  /** Names the value of `code`, computed here. */
  define(code: string): string {
    if (/^\w+$/.test(code)) return code;
    const name = this.name('v');
    this.line(`const ${name} = ${code};`);
    return name;
  }

  variable(initial: string): string {
    const name = this.name('m');
    this.line(`let ${name} = ${initial};`);
    return name;
  }

  /** Names the value of `code`, computed once for each batch. */
  hoist(code: string): string {
    const name = this.name('h');
    this.prologue.push(`const ${name} = ${code};`);
    return name;
  }

  /** Names any value or function for generated code. */
  constant(value: unknown): string {
    // A Map takes -0 for 0, so numbers are not shared.
    let name = typeof value === 'number' ? undefined : this.constantNames.get(value);
    if (name === undefined) {
      name = `k${this.constants.push(value) - 1}`;
      this.constantNames.set(value, name);
    }
    return name;
  }

  placeholder(): Fragment {
    const fragment: Fragment = [];
    this.current.push(fragment);
    return fragment;
  }

  /** Sends what `write` emits to a placeholder. */
  within<Made>(fragment: Fragment, write: () => Made): Made {
    const outer = this.current;
    this.current = fragment;
    const made = write();
    this.current = outer;
    return made;
  }

  /** The body of a factory that takes `constants` and returns the function. */
  source(parameters: string): string {
    const lines = ["'use strict';", ...this.constants.map((_, i) => `const k${i} = constants[${i}];`)];
    const flatten = (part: string | Fragment): unknown =>
      typeof part === 'string' ? lines.push(part) : part.forEach(flatten);
    flatten([this.statics, `return function loop(${parameters}) {`, this.prologue, this.body, '};']);
    return lines.join('\n');
  }
}

/** An object that generated code reaches from its parameters, such as a column. Its properties are read once a batch. */
export class Hoisted {
  private readonly properties = new Map<string, Hoisted>();

  constructor(
    private readonly writer: CodeWriter,
    readonly name: string,
  ) {}

  /** `access` is as in code: `.offsets`, `.children[2]`. */
  get(access: string): Hoisted {
    let property = this.properties.get(access);
    if (!property) {
      property = new Hoisted(this.writer, this.writer.hoist(this.name + access));
      this.properties.set(access, property);
    }
    return property;
  }

  toString(): string {
    return this.name;
  }
}

export const not = (condition: string) =>
  condition === 'false' ? 'true' : condition === 'true' ? 'false' : `!(${condition})`;

export function anyOf(...conditions: string[]): string {
  if (conditions.includes('true')) return 'true';
  return conditions.filter((condition) => condition !== 'false').join(' || ') || 'false';
}
