import type { Batch } from '../../../columns/column.js';
import { encodeUtf8 } from '../../../columns/utf8.js';
import { withScope } from '../../../memory/task-scope.js';
import { withFile } from '../../stores/file-bytes.js';
import type { OutputFile } from '../../stores/output-file.js';
import { countOption } from '../text/options.js';
import { compressionOf, type FileWriter, type Writer, type WriterSettings } from '../writer.js';
import { CODEC, FILE, MAGIC, ROW_GROUP, readFooter } from './footer.js';
import { columnStatistics, NO_VALUES, type Summary, unite } from './output/bounds.js';
import { ChunkEncoder } from './output/chunk-encoder.js';
import { describeChunk } from './output/chunk-metadata.js';
import { FooterBuilder } from './output/footer-builder.js';
import { intervalHints } from './output/interval-hints.js';
import { chainsOf } from './output/shredder.js';
import { schemaBytes, spliceParquet } from './output/splice.js';
import { type OutputLeaf, StoredSchema } from './output/stored-schema.js';
import { Struct } from './thrift.js';

/** By the values of the `compression` option. */
const COMPRESSIONS = {
  snappy: 'snappy',
  none: 'none',
  gzip: 'gzip',
  zstd: 'zstd',
  brotli: 'brotli',
  lz4_raw: 'lz4Raw',
  lz4: 'lz4Raw',
} as const;

type Choice = keyof typeof COMPRESSIONS;

/** parquet-java warns of a name without a version. This one counts changes to how files are laid out. */
const CREATED_BY = 'partwise version 1.0.0';
/** Small chunks are gathered into writes of this size. */
const WRITE_BYTES = 2 ** 20;

export function createParquetWriter(settings: WriterSettings): Writer {
  const choice = compressionOf(settings, Object.keys(COMPRESSIONS) as Choice[]);
  const { elements, leaves } = new StoredSchema(settings, settings.dialect === 'arrow-rs' ? 'arrow-rs' : 'spark');
  const hints = intervalHints(settings.schema);
  const typeDefinedOrders = leaves.map(() => new Struct().setStruct(1, new Struct()));
  const footer = new Struct().setInt32(FILE.version, 1).setStructs(FILE.schema, elements);
  if (hints.length > 0) footer.setStructs(FILE.keyValues, hints);
  footer.setBytes(FILE.createdBy, encodeUtf8(CREATED_BY)).setStructs(FILE.columnOrders, typeDefinedOrders);

  return {
    ending: choice === 'none' ? '.parquet' : `.${choice}.parquet`,
    group: { rows: 131_072, bytes: countOption(settings.options, 'parquet.block.size') ?? 16 * 2 ** 20 },
    open: (file) => new ParquetFile(file, leaves, COMPRESSIONS[choice], footer),
    dialectOf(file) {
      const found = schemaBytes(withFile(file, readFooter).structs(FILE.schema));
      return found.equals(schemaBytes(new StoredSchema(settings, 'arrow-rs').elements)) ? 'arrow-rs' : undefined;
    },
    splice: spliceParquet,
  };
}

class ParquetFile implements FileWriter {
  private readonly builder = new FooterBuilder();
  private readonly summaries: Summary[];

  constructor(
    private readonly file: OutputFile,
    private readonly leaves: readonly OutputLeaf[],
    private readonly compression: (typeof COMPRESSIONS)[Choice],
    private readonly footer: Struct,
  ) {
    this.summaries = leaves.map(() => NO_VALUES);
    file.append([encodeUtf8(MAGIC)]);
  }

  /** One column at a time, so that the memory needed does not depend on how many there are. */
  write({ length, columns }: Batch): void {
    const { file, compression } = this;
    const start = file.size;
    const pending: Uint8Array[] = [];
    let [position, uncompressedSize] = [start, 0];
    const chunks = withScope((scope) => {
      const encoder = new ChunkEncoder(compression, scope);
      return columns
        .flatMap((column) => chainsOf(column))
        .map((chain, index) => {
          const leaf = this.leaves[index];
          const chunk = encoder.encode(leaf, chain);
          const summary = chunk.pages.reduce(unite, NO_VALUES);
          const { indexed, size, end } = describeChunk(leaf, chunk, summary, CODEC[compression], position);
          this.summaries[index] = unite(this.summaries[index], summary);
          position = end;
          uncompressedSize += size;
          for (const page of [chunk.dictionary ?? [], chunk.pages].flat()) pending.push(page.bytes);
          if (position - file.size >= WRITE_BYTES) file.append(pending.splice(0));
          return indexed;
        });
    });
    file.append(pending);
    const structs = chunks.map(({ struct }) => struct);
    const group = new Struct()
      .setStructs(ROW_GROUP.columns, structs)
      .setInt64(ROW_GROUP.size, uncompressedSize)
      .setInt64(ROW_GROUP.rowCount, length)
      .setInt64(ROW_GROUP.fileOffset, start)
      .setInt64(ROW_GROUP.compressedSize, position - start);
    this.builder.add(group, chunks);
  }

  finish(): void {
    this.file.append([this.builder.encode(this.footer, this.file.size)]);
  }

  statistics() {
    return this.leaves.flatMap((leaf, index) => (leaf.isRepeated ? [] : columnStatistics(leaf, this.summaries[index])));
  }
}
