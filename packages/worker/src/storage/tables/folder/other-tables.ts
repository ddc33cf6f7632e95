import { PartwiseError } from '#planner/errors';
import type { ListedEntry } from '../../stores/store.js';
import type { TableContext } from '../table.js';

const HIDDEN_MARKERS = new Map([
  ['_delta_log', 'a Delta Lake table'],
  ['.hoodie', 'a Hudi table'],
]);

const isIcebergMetadata = ({ trail }: ListedEntry) =>
  trail.at(-2) === 'metadata' && /\.metadata\.json(\.gz)?$/.test(trail[trail.length - 1]);

/** Watches a listing for the tables whose files, read as they lie, would give old and deleted rows too. */
export class OtherTables {
  private found: string | undefined;

  constructor(private readonly path: string) {}

  see(name: string): void {
    this.found ??= HIDDEN_MARKERS.get(name);
  }

  /** A user who named a format or wrote a glob has asked for files, and is only warned. */
  check(files: readonly ListedEntry[], asksForFiles: boolean, { warn }: TableContext): void {
    const mixesMetadata = files.some(isIcebergMetadata) && files.some(({ trail }) => trail.at(-2) !== 'metadata');
    const table = mixesMetadata ? 'an Iceberg table' : this.found;
    if (!table) return;
    const fact = `${this.path} holds ${table}, whose files may have rows that were since changed or deleted.`;
    if (mixesMetadata || !asksForFiles) {
      const advice = 'To read them all the same, name them with a glob.';
      throw new PartwiseError('UNSUPPORTED_FEATURE', `${fact} It cannot be read as a folder of files. ${advice}`);
    }
    warn({ code: 'TABLE_READ_AS_FILES', count: 1, message: `${fact} They are read as they lie.` });
  }

  refuseToWrite(files: readonly ListedEntry[]): void {
    const table = files.some(isIcebergMetadata) ? 'an Iceberg table' : this.found;
    if (table)
      throw new PartwiseError('INVALID_OUTPUT_PATH', `${this.path} holds ${table}, which plain files cannot add to.`);
  }
}
