import type { InputFile } from '#planner/plan/source';
import { asBuffer } from '../../columns/utf8.js';
import { withScope } from '../../memory/task-scope.js';
import { Compressor } from '../codecs/compressor.js';
import { withFile } from '../stores/file-bytes.js';
import { invalidOption } from './text/options.js';
import { cannotAppend, compressionOf, type RowEncoder, type Writer, type WriterSettings } from './writer.js';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

const ENDINGS = { none: '', gzip: '.gz', zstd: '.zst' };

/** Partwise 0.1 quoted no number in a header. */
const unquoted = (header: Uint8Array) =>
  Buffer.from(
    asBuffer(header)
      .toString('latin1')
      .replace(/"([\w.-]*\d[\w.-]*)"/g, '$1'),
    'latin1',
  );

/** CSV and JSON Lines. Each write is compressed by itself: gzip's members or ZSTD's frames, end to end, are a file too. */
export function createTextWriter(settings: WriterSettings, encoder: RowEncoder): Writer {
  const codec = compressionOf(settings, ['none', 'gzip', 'zstd']);
  const isPacked = codec !== 'none';
  const { extension = settings.format } = settings.options;
  if (!/^[a-z]+$/i.test(extension)) throw invalidOption('extension', extension, 'made of letters');
  const pack = (bytes: Uint8Array) =>
    isPacked ? withScope((scope) => Buffer.from(new Compressor(codec, scope).compress(bytes))) : bytes;
  const header = Uint8Array.from(encoder.preamble());
  const preamble = pack(header);

  /** What must come between a file's last row and the next file's first. */
  const lineEndAfter = (file: InputFile) =>
    withFile(file, (bytes) => {
      const startsWith = (start: Uint8Array) =>
        asBuffer(bytes.read(0, Math.min(start.length, bytes.size))).equals(start);
      const starts = isPacked && header.length === 0 ? [preamble.subarray(0, 2)] : [preamble, pack(unquoted(header))];
      const start = starts.find(startsWith);
      if (!start) throw cannotAppend(file);
      if (isPacked || bytes.size === start.length) return undefined;
      if (encoder.closedStart?.test(asBuffer(bytes.read(0, Math.min(64, bytes.size))).toString()))
        throw cannotAppend(file);
      const [last] = bytes.read(bytes.size - 1, 1);
      return last === LINE_FEED || last === CARRIAGE_RETURN ? undefined : Uint8Array.of(LINE_FEED);
    });

  return {
    ending: `.${extension}${ENDINGS[codec]}`,
    group: isPacked ? { rows: 65_536, bytes: 2 ** 20 } : undefined,
    counters: () => ({ formulaCells: encoder.formulaCells ?? 0 }),
    open(file) {
      file.append([preamble]);
      return { write: (batch) => file.append([pack(encoder.encode(batch))]), finish() {} };
    },
    splice(files) {
      const lead = lineEndAfter(files[0]);
      const ranges = files.map(({ size }, index) => ({
        start: index === 0 ? 0 : preamble.length,
        end: size,
        lead: index === 1 ? lead : undefined,
      }));
      return { ranges, tail: new Uint8Array(0) };
    },
  };
}
