// The paths of `get_json_object`, which Spark has from Hive.
import { encodeUtf8 } from '../../../columns/utf8.js';
import type { JsonKind, JsonReader } from '../../../values/json/reader.js';
import type { ResultBuffer } from '../span-results.js';
import { CLOSE_ARRAY, COMMA, copyValue, OPEN_ARRAY } from './copy.js';

/** A field's name, an index, or every element. */
export type Step = Uint8Array | number | '*';

/** Null for a path that is invalid or that can select nothing, as `.*` cannot. */
export function parsePath(path: string): Step[] | null {
  if (!path.startsWith('$')) return null;
  const step = /\[(?:(\d+)|(\*))\]|\['\s*([^'?]+)'\]|\.\s*([^.[]+)/y;
  const steps: Step[] = [];
  for (step.lastIndex = 1; step.lastIndex < path.length; ) {
    const [written, index, star, quoted, dotted] = step.exec(path) ?? [];
    if (written === undefined || quoted === '*' || dotted?.startsWith('*')) return null;
    steps.push(index ? Number(index) : star ? '*' : encodeUtf8(quoted ?? dotted));
  }
  return steps;
}

/** A string is `bare` only as the whole result. `flat` dissolves arrays into the one around them. */
type Style = 'bare' | 'quoted' | 'flat';

export class PathWalker {
  steps: readonly Step[] = [];

  constructor(
    private readonly reader: JsonReader,
    private readonly out: ResultBuffer,
  ) {}

  /** Writes what the steps from `depth` on select in a value that has been begun, and says whether there was any. */
  walk(kind: JsonKind, depth: number, style: Style): boolean {
    if (depth === this.steps.length) return this.write(kind, style);
    const step = this.steps[depth];
    if (kind === 'object' && typeof step === 'object') return this.field(step, depth + 1, style);
    if (kind === 'array' && typeof step === 'number') return this.element(step, depth + 1, style);
    if (kind === 'array' && step === '*') return this.everyElement(depth + 1, style);
    this.reader.skip(kind);
    return false;
  }

  private write(kind: JsonKind, style: Style): boolean {
    const { reader, out } = this;
    if (kind === 'array' && style === 'flat') return this.countMatches(this.steps.length, style) > 0;
    this.separate();
    if (kind !== 'string' || style !== 'bare') copyValue(reader, kind, out);
    else if (reader.isPlain) out.append(reader.bytes, reader.from, reader.to);
    else out.appendText(reader.text());
    return true;
  }

  private field(name: Uint8Array, depth: number, style: Style): boolean {
    const { reader } = this;
    let found = false;
    for (let i = 0; reader.hasField(i); i++) {
      const isWanted = !found && reader.textIs(name);
      const kind = reader.value();
      if (isWanted && kind !== 'null') found = this.walk(kind, depth, style);
      else reader.skip(kind);
    }
    return found;
  }

  private element(index: number, depth: number, style: Style): boolean {
    const { reader } = this;
    let found = false;
    for (let i = 0; reader.hasElement(i); i++) {
      if (i === index) found = this.walk(reader.value(), depth, this.steps[depth] === '*' ? 'quoted' : style);
      else reader.skip(reader.value());
    }
    return found;
  }

  private everyElement(depth: number, style: Style): boolean {
    const { out } = this;
    const isDoubled = this.steps[depth] === '*';
    const before = out.length;
    this.separate();
    const bracket = out.length;
    out.push(OPEN_ARRAY);
    const count = this.countMatches(isDoubled ? depth + 1 : depth, isDoubled || style === 'flat' ? 'flat' : 'quoted');
    if (isDoubled || style === 'quoted' || count > 1) out.push(CLOSE_ARRAY);
    else if (count === 0) out.length = before;
    // A single match of the outermost wildcard loses its brackets.
    else out.bytes.copyWithin(bracket, bracket + 1, out.length--);
    return count > 0;
  }

  private countMatches(depth: number, style: Style): number {
    let count = 0;
    for (let i = 0; this.reader.hasElement(i); i++) if (this.walk(this.reader.value(), depth, style)) count++;
    return count;
  }

  private separate(): void {
    const { out } = this;
    if (out.length > 0 && out.bytes[out.length - 1] !== OPEN_ARRAY) out.push(COMMA);
  }
}
