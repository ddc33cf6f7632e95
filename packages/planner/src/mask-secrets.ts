const URLS = /\b([a-z][a-z\d+.-]{1,15}):\/\/[^\s'"`]+/gi;

/** Hides the passwords and query strings of the URLs in a text. `mask` gives what stands for each. */
export function maskSecrets(text: string, mask = (_secret: string) => '***'): string {
  if (!text.includes('://')) return text;
  return text.replace(URLS, (url, scheme) => {
    const masked = url.replace(/(?<=^[^/]*\/\/)[^/?#]*(?=@)/, mask);
    // Elsewhere a question mark is a glob's.
    return /^https?$/i.test(scheme) ? masked.replace(/(?<=\?).+/, mask) : masked;
  });
}
