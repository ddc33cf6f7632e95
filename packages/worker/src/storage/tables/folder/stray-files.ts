// What else lies in folders of data.
import { formatOfFile } from '../../formats/registry.js';
import type { ListedEntry } from '../../stores/store.js';
import { aboutFiles, type TableContext } from '../table.js';

/** What stores, file managers and office programs leave behind. */
const LITTER = /(_\$folder\$|:Zone\.Identifier|\._COPYING_)$|^(~\$|(Thumbs\.db|desktop\.ini|Icon\r)$)/i;
const DOCUMENT = /^(read_?me|licen[cs]e|copying|notice|changelog|manifest|(md5|sha\d*)sums?)(\.\w+)?$/i;
const OTHER_ENDING = /\.(md|rst|html?|pdf|png|jpe?g|svg|ya?ml|toml|ipynb|py|r|sh|sql|crc|md5|sha\d*|sig|asc)$/i;

const nameOf = ({ trail }: ListedEntry) => trail.at(-1) ?? '';
const namesOf = (files: readonly ListedEntry[]) => files.map(({ name }) => name);
const hasDataEnding = (file: ListedEntry) => formatOfFile(nameOf(file)) !== undefined;

/** The files of one folder or glob, less those that are plainly not data. Any doubt becomes a warning. */
export function withoutStrayFiles(listed: readonly ListedEntry[], warn: TableContext['warn']): readonly ListedEntry[] {
  const files = listed.filter((file) => !LITTER.test(nameOf(file)));
  const isStray = (file: ListedEntry) =>
    !hasDataEnding(file) && (DOCUMENT.test(nameOf(file)) || OTHER_ENDING.test(nameOf(file)));
  // An empty file without the ending of data is a mark, such as `done` or a store's stand-in for a folder.
  const kept = files.filter((file) => !isStray(file) && (file.size > 0 || hasDataEnding(file)));
  if (kept.length === 0) return files;
  const strays = files.filter(isStray);
  if (strays.length > 0) warn(aboutFiles('FILES_SKIPPED', 'Files left out as not being data', namesOf(strays)));
  const odd = kept.filter((file) => !hasDataEnding(file));
  if (odd.length > 0 && odd.length < kept.length) {
    const what = "Files read as data, though they lack the others' ending (a glob or pathGlobFilter leaves them out)";
    warn(aboutFiles('ODD_FILES', what, namesOf(odd)));
  }
  return kept;
}
