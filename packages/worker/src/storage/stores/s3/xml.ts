// S3's replies are flat enough to need no parser: an element never holds another of its own name.
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** The content of each element of this name. */
export const elementsIn = (xml: string, name: string): string[] =>
  Array.from(xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, 'gs')), ([, content]) => content);

/** The text of the first. */
export const valueIn = (xml: string, name: string): string | undefined =>
  elementsIn(xml, name)
    .at(0)
    ?.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(lt|gt|amp|quot|apos));/gi, (_, number, entity) =>
      number ? String.fromCodePoint(Number(`0${number}`)) : ENTITIES[entity],
    );

export const escapeXml = (text: string) => text.replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
