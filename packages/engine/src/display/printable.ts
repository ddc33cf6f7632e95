/** Control characters, line separators and the marks that reorder text: none may reach a terminal from data. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const PLAIN = /^[ -~]*$/;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

const escaped = (character: string) =>
  SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Whether each character is printable and one column wide. */
export const isPlain = (text: string) => PLAIN.test(text);

/** The text on one line, with whatever a terminal would act on written as an escape. */
export const printable = (text: string) => (isPlain(text) ? text : text.replace(UNPRINTABLE, escaped));

/** The same, but line feeds and tabs stay. */
export const printableLines = (text: string) => text.replace(/[^\n\t]+/g, printable);
