import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PartwiseError } from '#planner/errors';
import type { InputFile } from '#planner/plan/source';
import { type Schema, typeName } from '#planner/types/data-type';
import { nameFinder } from '../../formats/column-names.js';
import { detectFormat } from '../../formats/detect-format.js';
import { formatOfFile } from '../../formats/registry.js';
import { withFetched } from '../../stores/fetched-ranges.js';
import { OutputFile } from '../../stores/output-file.js';
import type { Entry, ListedEntry } from '../../stores/store.js';
import { describeFiles } from '../describe-files.js';
import { parseFolderName } from '../folder-names.js';
import { uniteSchemas } from '../unite-schemas.js';
import type { Commit } from './commit.js';
import { isHidden } from './globs.js';
import { OtherTables } from './other-tables.js';
import { withoutStrayFiles } from './stray-files.js';

type Draft = Omit<Commit, 'files'>;

/** Refuses to add rows that could not be read together with those that stay. Gives the files that are there. */
export async function checkFit(draft: Draft, existing: Entry, isReplaced = (_: ListedEntry) => false) {
  const { target, context } = draft;
  const others = new OtherTables(target.name);
  const accept = (name: string) => {
    others.see(name);
    return !isHidden(name);
  };
  const isFolder = existing.kind === 'folder';
  const listed = isFolder ? await target.store.list(existing, { deep: true, accept }) : [{ ...existing, trail: [] }];
  others.refuseToWrite(listed);
  if (target.fits) return listed;
  const kept = withoutStrayFiles(listed, () => {}).filter((file) => file.size > 0 && !isReplaced(file));
  // The parts of one job are alike.
  const kindOf = ({ trail }: ListedEntry) =>
    [...keysOf(trail), trail.at(-1)?.replace(/^part-\d+-|-c\d+(?=\.)/g, '')].join('/');
  const examples = [...new Map(kept.map((file) => [kindOf(file), file])).values()];
  for (const file of examples) {
    checkPartitions(draft, file);
    await checkFormat(draft, file);
  }
  // Columns of text that disagree are read as strings.
  if (examples.length > 0 && !target.format.isText) {
    const { files } = await describeFiles(examples, { options: {}, format: target.format }, context);
    const added = await writtenSchema(draft);
    for (const file of files) (isFolder ? checkUnites : checkSame)(file, added);
  }
  return listed;
}

const misfit = (reason: string, { name }: InputFile) =>
  new PartwiseError('INCOMPATIBLE_DATA_FOR_TABLE', `The rows cannot be added: ${reason}.`, { place: { file: name } });

const keysOf = (trail: readonly string[]) => trail.slice(0, -1).flatMap((name) => parseFolderName(name)?.[0] ?? []);

function checkPartitions({ sink }: Draft, file: ListedEntry): void {
  const [old, added] = [keysOf(file.trail), sink.partitionBy.map(({ name }) => name)].map((keys) => keys.join(', '));
  if (old !== added) throw misfit(`they are partitioned by (${added}), and those that are there by (${old})`, file);
}

async function checkFormat({ target: { format, isFolder }, context }: Draft, file: InputFile): Promise<void> {
  const byName = formatOfFile(file.name);
  if (byName === format) return;
  const byContent = () => withFetched(file, context, () => detectFormat({ ...file, name: '' }, undefined));
  const found = isFolder && byName ? byName : await byContent();
  const isAnyText = format.endings.length === 0 && found.isText && !byName;
  if (found !== format && !isAnyText)
    throw misfit(`they are ${format.name}, and those that are there are ${found.name}`, file);
}

/** The new columns as a reader will find them. */
async function writtenSchema({ sink, writer, target }: Draft): Promise<Schema> {
  const path = join(sink.staging, 'columns');
  writer.open(new OutputFile(path)).finish();
  const file = { name: target.name, path, size: statSync(path).size, modifiedMs: 0 };
  const { schema } = await (await target.format.inspector()).describe(file, {});
  rmSync(path);
  return schema;
}

type Described = InputFile & { readonly schema: Schema };

const textOf = (schema: Schema) => schema.map(({ name, type }) => `${name} ${typeName(type)}`).join(', ');

function checkSame(file: Described, added: Schema): void {
  if (textOf(file.schema) !== textOf(added))
    throw misfit(`they have the columns (${textOf(added)}), and the file has (${textOf(file.schema)})`, file);
}

function checkUnites(file: Described, added: Schema): void {
  const find = nameFinder(file.schema);
  for (const column of added) {
    const old = file.schema[find(column.name)];
    try {
      if (old)
        uniteSchemas(
          [old, column].map((each) => ({ name: file.name, schema: [each] })),
          false,
        );
    } catch (error) {
      if (!(error instanceof PartwiseError)) throw error;
      throw misfit(
        `their column ${column.name} is ${typeName(column.type)}, and the one that is there is ${typeName(old.type)}`,
        file,
      );
    }
  }
}
