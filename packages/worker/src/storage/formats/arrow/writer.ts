import type { InputFile } from '#planner/plan/source';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { asBytes } from '../../../memory/heap-buffer.js';
import { withScope } from '../../../memory/task-scope.js';
import { Compressor } from '../../codecs/compressor.js';
import { withFile } from '../../stores/file-bytes.js';
import { cannotAppend, compressionOf, type Writer, type WriterSettings } from '../writer.js';
import { buildFlatbuffer, structs, table } from './build-flatbuffer.js';
import { encodeRecordBatch, encodeSchema, endOfStream, METADATA_VERSION_5 } from './encode-message.js';
import { schemaTable } from './encode-schema.js';
import { FILE_MAGIC, readLayout } from './layout.js';
import { BATCH_MESSAGE, expectMessage } from './message.js';

/** A footer's entry for one batch. */
type Block = readonly [position: number, metadataSize: number, bodySize: number];

/** By the values of the `compression` option. */
const CODECS = { none: undefined, lz4: 'lz4Frame', zstd: 'zstd' } as const;

/** Arrow IPC files. */
export function createArrowWriter(settings: WriterSettings): Writer {
  const codec = CODECS[compressionOf(settings, ['none', 'lz4', 'zstd'])];
  const head = Buffer.concat([encodeUtf8(`${FILE_MAGIC}\0\0`), ...encodeSchema(settings.schema).pieces]);

  const tailOf = (blocks: readonly Block[]) => {
    const footer = buildFlatbuffer(
      table(METADATA_VERSION_5, schemaTable(settings.schema), structs([]), structs(blocks)),
    );
    return Buffer.concat([endOfStream(), footer, asBytes(Int32Array.of(footer.length)), encodeUtf8(FILE_MAGIC)]);
  };

  const blocksOf = (file: InputFile) =>
    withFile(file, (bytes) => {
      if (!head.equals(bytes.read(0, Math.min(head.length, bytes.size)))) throw cannotAppend(file);
      return Array.from(readLayout(bytes).positions, (position): Block => {
        const { bodyStart, end } = expectMessage(bytes, position, BATCH_MESSAGE);
        return [position, bodyStart - position, end - bodyStart];
      });
    });

  return {
    ending: '.arrow',
    group: { rows: 65_536, bytes: 8 * 2 ** 20 },
    open(file) {
      const blocks: Block[] = [];
      file.append([head]);
      return {
        write(batch) {
          const { pieces, metadataSize, bodySize } = withScope((scope) =>
            encodeRecordBatch(batch, codec && new Compressor(codec, scope)),
          );
          blocks.push([file.size, metadataSize, bodySize]);
          file.append(pieces);
        },
        finish: () => file.append([tailOf(blocks)]),
      };
    },
    splice(files) {
      const joined: Block[] = [];
      let size = 0;
      const ranges = files.map((file, index) => {
        const start = index === 0 ? 0 : head.length;
        let end = head.length;
        for (const [position, metadataSize, bodySize] of blocksOf(file)) {
          joined.push([size + position - start, metadataSize, bodySize]);
          end = Math.max(end, position + metadataSize + bodySize);
        }
        size += end - start;
        return { start, end };
      });
      return { ranges, tail: tailOf(joined) };
    },
  };
}
