// The parts of one table have a header or not for one reason, which a single part may be too small to show.
import { basename } from 'node:path';
import type { InputFile } from '#planner/plan/source';
import type { Description, Redescribe } from '../format.js';
import { schemaOf } from '../text/inference/infer.js';
import { cellWidener } from '../text/inference/widen-guess.js';
import type { TextLayout } from '../text/layout.js';
import { doubtAboutHeader } from './describe.js';

type Part = InputFile & Description<TextLayout>;

const firstOf = ({ layout }: Part) => layout.firstRecord?.cells ?? [];
const namesOf = (part: Part) => new Set(firstOf(part).flatMap((cell) => cell.toLowerCase() || []));
const keyOf = (part: Part) => JSON.stringify(firstOf(part));
/** What the names of numbered parts have in common. */
const stemOf = ({ name }: Part) => basename(name).replace(/[\da-f]{8}-[\da-f-]{27}|\d+/gi, '');

/** Whether the part's first record could be one of the model's rows. */
function fits(part: Part, { layout }: Part): boolean {
  const widen = cellWidener(layout.notation);
  const holds = (cell: string, i: number) => {
    const { guess } = layout.cells[i];
    return guess.kind === 'unknown' || widen(guess, cell).kind === guess.kind;
  };
  return firstOf(part).length === layout.cells.length && firstOf(part).every(holds);
}

export async function agreeOnHeaders(
  parts: readonly Part[],
  describeAgain: Redescribe<TextLayout>,
): Promise<Description<TextLayout>[]> {
  const filled = parts.filter(({ layout }) => layout.firstRecord);
  const proven = filled.filter(({ layout }) => layout.firstRecord?.isProvenHeader);
  const headerless = filled.find(({ layout }) => !layout.hasHeader);
  const provenKeys = new Set(proven.map(keyOf));
  const uses = new Map<string, number>();
  for (const part of filled.filter(({ layout }) => layout.hasHeader))
    for (const name of namesOf(part)) uses.set(name, (uses.get(name) ?? 0) + 1);
  // Parts of nothing but text whose first rows all differ: some words may recur, but not a header's worth.
  const areAllUnlike =
    new Set(filled.map(keyOf)).size > filled.length / 2 &&
    filled.every((part) => stemOf(part) === stemOf(filled[0]) && firstOf(part).length === firstOf(filled[0]).length) &&
    [...uses.values()].every((count) => count < filled.length);

  const revise = async (part: Part): Promise<Description<TextLayout>> => {
    const { hasHeader, firstRecord } = part.layout;
    if (filled.length < 2 || !firstRecord || firstRecord.isProvenHeader) return part;
    const again = (header: boolean) => describeAgain(part, { header: String(header) });
    if (provenKeys.has(keyOf(part))) return hasHeader ? withDoubt(part, undefined) : again(true);
    const model = provenKeys.size === 1 ? proven[0] : proven.length === 0 ? headerless : undefined;
    const isStranger = [...namesOf(part)].every((name) => uses.get(name) === 1);
    if (model && fits(part, model) && (!hasHeader || isStranger || model === headerless)) {
      const revised = hasHeader ? await again(false) : part;
      return model === headerless ? revised : withNames(withDoubt(revised, doubtAboutHeader(false)), model);
    }
    return !model && hasHeader && areAllUnlike ? withDoubt(await again(false), doubtAboutHeader(false)) : part;
  };
  const revised = [];
  for (const part of parts) {
    const { schema, layout } = await revise(part);
    revised.push({ schema, layout: { ...layout, firstRecord: undefined } });
  }
  return revised;
}

function withDoubt({ schema, layout }: Description<TextLayout>, doubt: string | undefined): Description<TextLayout> {
  const others = layout.assumptions?.filter((text) => text !== doubtAboutHeader(layout.hasHeader)) ?? [];
  return { schema, layout: { ...layout, assumptions: doubt ? [...others, doubt] : others } };
}

/** A file that was cut into parts has its header in one of them. */
function withNames({ layout }: Description<TextLayout>, model: Part): Description<TextLayout> {
  const named = { ...layout, cells: layout.cells.map((cell, i) => ({ ...cell, name: model.layout.cells[i].name })) };
  return { schema: schemaOf(named), layout: named };
}
