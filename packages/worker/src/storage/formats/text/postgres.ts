// PostgreSQL's arrays `{1,2}`, rows `(1,a)` and hstores `"a"=>"1"`. Only one level is parsed: the type tells the next.
import { NULL_TREE, stringTree, type Tree } from './tree.js';

/** The members between the separators that lie outside quotes and braces. A quoted one is never NULL. */
function members(
  text: string,
  separator: RegExp,
  isNull: (text: string) => boolean,
  trims: boolean,
): Tree[] | undefined {
  const found: Tree[] = [];
  let [content, depth, inQuotes, wasQuoted] = ['', 0, false, false];
  const close = () => {
    const member = trims && !wasQuoted ? content.trim() : content;
    found.push(!wasQuoted && isNull(member) ? NULL_TREE : stringTree(member));
    [content, wasQuoted] = ['', false];
  };
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    separator.lastIndex = at;
    if (character === '\\' || (inQuotes && text.startsWith('""', at)))
      content += (depth > 0 ? character : '') + text.charAt(++at);
    else if (character === '"') {
      inQuotes = !inQuotes;
      if (depth > 0) content += character;
      else wasQuoted = true;
    } else if (inQuotes) content += character;
    else if (depth === 0 && separator.test(text)) {
      at = separator.lastIndex - 1;
      close();
    } else {
      if (trims) depth += character === '{' ? 1 : character === '}' ? -1 : 0;
      if (depth < 0) return undefined;
      if (!trims || character !== ' ' || (content !== '' && !wasQuoted)) content += character;
    }
  }
  close();
  return inQuotes || depth > 0 ? undefined : found;
}

const isNullWord = (text: string) => text.toUpperCase() === 'NULL';

export function postgresArray(text: string): readonly Tree[] | undefined {
  if (!text.startsWith('{') || !text.endsWith('}')) return undefined;
  return text === '{}' ? [] : members(text.slice(1, -1), /,/y, isNullWord, true);
}

export function postgresRow(text: string): readonly Tree[] | undefined {
  if (!text.startsWith('(') || !text.endsWith(')')) return undefined;
  return members(text.slice(1, -1), /,/y, (member) => member === '', false);
}

export function postgresMap(text: string): ReadonlyMap<string, Tree> | undefined {
  const parts = text.includes('=>') ? members(text, /,|=>/y, isNullWord, true) : undefined;
  if (!parts || parts.length % 2 !== 0) return undefined;
  return new Map(parts.flatMap((key, i) => (i % 2 === 0 ? [[key.text, parts[i + 1]] as const] : [])));
}
