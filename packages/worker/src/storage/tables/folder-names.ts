// The names of `key=value` folders, as Hive and Spark write them.
const NULL_TEXT = '__HIVE_DEFAULT_PARTITION__';

const needsEscape = (character: string) => character < ' ' || '"#%\'*/:=?\\\x7f{[]^<>|'.includes(character);

const escapeText = (text: string) =>
  Array.from(text, (character) =>
    needsEscape(character) ? `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}` : character,
  ).join('');

/** pyarrow and Polars also escape the UTF-8 bytes of other characters. */
export const unescapeText = (text: string) =>
  text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());

/** An empty string has a folder of its own, so that it stays apart from NULL. */
export function folderName(key: string, text: string | null): string {
  const value = text === null ? NULL_TEXT : text === NULL_TEXT ? `%5F${text.slice(1)}` : escapeText(text);
  // A leading dot would hide the folder from readers, and Windows drops a dot or a space at the end.
  const name = `${escapeText(key).replace(/^\./, '%2E')}=${value}`;
  return process.platform === 'win32' ? name.replace(/\.$/, '%2E').replace(/ $/, '%20') : name;
}

export function parseFolderName(name: string): [key: string, text: string | null] | undefined {
  const equals = name.indexOf('=');
  if (equals < 1) return undefined;
  const value = name.slice(equals + 1);
  return [unescapeText(name.slice(0, equals)), value === NULL_TEXT ? null : unescapeText(value)];
}
