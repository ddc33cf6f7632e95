/** As JSON, with Jackson's capitals in its escapes. */
export function quoteText(text: string): string {
  const quoted = JSON.stringify(text);
  if (quoted.length === text.length + 2) return quoted;
  return quoted.replace(/\\u(....)|\\./g, (escaped, hex) => (hex ? `\\u${hex.toUpperCase()}` : escaped));
}
