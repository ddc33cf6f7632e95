import { CHUNK, encodeFooter, FILE, ROW_GROUP } from '../footer.js';
import { encodeThrift, type Struct, ThriftReader } from '../thrift.js';

/** A column chunk's entry in its row group, and its two parts of the page index. */
export interface IndexedChunk {
  readonly struct: Struct;
  readonly offsetIndex?: Struct;
  readonly columnIndex?: Uint8Array;
}

/** In the order in which they lie before the footer. */
const INDEXES = ['columnIndex', 'offsetIndex'] as const;

/** Gathers the end of a file. It keeps the row groups encoded, in which form they take a twentieth of the memory. */
export class FooterBuilder {
  private readonly groups: Uint8Array[] = [];
  private readonly indexes = { columnIndex: [] as Uint8Array[], offsetIndex: [] as Uint8Array[] };
  private rowCount = 0;

  /** `chunks` are those that the group lists. */
  add(group: Struct, chunks: readonly IndexedChunk[]): void {
    for (const name of INDEXES) {
      const pieces = chunks.flatMap(({ struct, [name]: index }) => {
        if (!index) return [];
        const bytes = index instanceof Uint8Array ? index : encodeThrift(index);
        struct.setInt32(CHUNK[name].size, bytes.length);
        return [bytes];
      });
      this.indexes[name].push(Buffer.concat(pieces));
    }
    this.groups.push(encodeThrift(group));
    this.rowCount += group.count(ROW_GROUP.rowCount);
  }

  /** What follows the pages, which end at `position`. `footer` has all but the row groups. */
  encode(footer: Struct, position: number): Uint8Array {
    const { columnIndex, offsetIndex } = this.indexes;
    const next = { columnIndex: position, offsetIndex: columnIndex.reduce((end, each) => end + each.length, position) };
    const groups = this.groups.map((bytes) => {
      const group = new ThriftReader(bytes).struct();
      for (const chunk of group.structs(ROW_GROUP.columns)) {
        for (const name of INDEXES) {
          if (!chunk.has(CHUNK[name].size)) continue;
          chunk.setInt64(CHUNK[name].offset, next[name]);
          next[name] += chunk.count(CHUNK[name].size);
        }
      }
      return encodeThrift(group);
    });
    footer.setInt64(FILE.rowCount, this.rowCount).setList(FILE.rowGroups, 'struct', groups);
    return Buffer.concat([...columnIndex, ...offsetIndex, encodeFooter(footer)]);
  }
}
