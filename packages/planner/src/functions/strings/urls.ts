import { STRING } from '../../types/data-type.js';
import { lowered, scalar } from '../signature.js';

const URL_PART = { url: STRING, part: STRING, 'key?': STRING };

export const urlFunctions = {
  parse_url: scalar({
    doc: "The HOST, PATH, QUERY, REF, PROTOCOL, FILE, AUTHORITY or USERINFO of a URL, or one key's value in its QUERY.",
    example: ["parse_url('https://example.com/find?q=fig&page=2', 'QUERY', 'page')", '2'],
    parameters: URL_PART,
    returns: STRING,
    nullable: true,
  }),
  try_parse_url: lowered({
    doc: 'As `parse_url`, but NULL for an invalid URL in ANSI mode too.',
    example: ["try_parse_url('not a url', 'HOST') IS NULL", 'true'],
    parameters: URL_PART,
    lower: (args, site) => site.inMode('legacy').call('parse_url', ...args),
  }),
  url_encode: scalar({
    doc: 'The text as `application/x-www-form-urlencoded`.',
    example: ["url_encode('fig & café')", 'fig+%26+caf%C3%A9'],
    parameters: { text: STRING },
    returns: STRING,
  }),
  url_decode: scalar({
    doc: 'Undoes `url_encode`.',
    example: ["url_decode('fig+%26+caf%C3%A9')", 'fig & café'],
    parameters: { text: STRING },
    returns: STRING,
  }),
  try_url_decode: lowered({
    doc: 'As `url_decode`, but NULL for a malformed escape.',
    example: ["try_url_decode('100%') IS NULL", 'true'],
    parameters: { text: STRING },
    lower: (args, site) => site.inMode('try').call('url_decode', ...args),
  }),
};
