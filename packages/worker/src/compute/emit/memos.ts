// Computing once: what a lambda does not change, what no row changes, and what an expression says twice.
import type { CodeWriter, Fragment } from './code-writer.js';
import type { Operand } from './operand.js';
import { assignHolder, declareHolder } from './outcome.js';

/**
 * A value that is computed where it is first needed, and kept until its level starts again. So it raises only where
 * the expression in its place would: not for an empty array, nor behind a short-circuit.
 */
export class Memo {
  private readonly isKnown: string;
  private holder: Operand | undefined;

  /** `emit` must give an operand of the same form each time. */
  constructor(
    private readonly g: CodeWriter,
    private readonly level: Level,
    private readonly emit: () => Operand,
  ) {
    this.isKnown = g.within(level.declarations, () => g.variable('false'));
  }

  read(): Operand {
    const { g, isKnown } = this;
    g.line(`if (!${isKnown}) {`);
    const operand = this.emit();
    this.holder ??= g.within(this.level.declarations, () => declareHolder(g, operand.type, [operand], true));
    assignHolder(g, this.holder, operand);
    g.line(`${isKnown} = true; }`);
    return this.holder;
  }
}

/** The code in which some values stay the same: all of it, one row's, or one application of a lambda. */
export interface Level {
  readonly declarations: Fragment;
  readonly depth: number;
  /** The memos that several places read, by fingerprint. */
  readonly shared: Map<string, Memo>;
}
