import { gzipSync } from 'node:zlib';
import type { InputFile } from '#planner/plan/source';
import { asBuffer } from '../../columns/utf8.js';
import { withFile } from '../stores/file-bytes.js';
import { cannotAppend, compressionOf, type RowEncoder, type Writer, type WriterSettings } from './writer.js';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** CSV and JSON Lines. With gzip each write is a member of its own, and members end to end are a gzip file too. */
export function createTextWriter(settings: WriterSettings, encoder: RowEncoder): Writer {
  const isGzip = compressionOf(settings, ['none', 'gzip']) === 'gzip';
  const pack = (bytes: Uint8Array) => (isGzip ? gzipSync(bytes) : bytes);
  const header = Uint8Array.from(encoder.preamble());
  const preamble = pack(header);

  /** What must come between a file's last row and the next file's first. */
  const lineEndAfter = (file: InputFile) =>
    withFile(file, (bytes) => {
      const expected = isGzip && header.length === 0 ? preamble.subarray(0, 2) : preamble;
      if (!asBuffer(bytes.read(0, Math.min(expected.length, bytes.size))).equals(expected)) throw cannotAppend(file);
      if (isGzip || bytes.size === preamble.length) return undefined;
      if (encoder.closedStart?.test(asBuffer(bytes.read(0, Math.min(64, bytes.size))).toString()))
        throw cannotAppend(file);
      const [last] = bytes.read(bytes.size - 1, 1);
      return last === LINE_FEED || last === CARRIAGE_RETURN ? undefined : Uint8Array.of(LINE_FEED);
    });

  return {
    ending: `.${settings.format}${isGzip ? '.gz' : ''}`,
    group: isGzip ? { rows: 65_536, bytes: 2 ** 20 } : undefined,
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
