import { PartwiseError } from '#planner/errors';
import { DEFAULT_DATABASE } from '#planner/settings';
import { quoteName } from '#planner/types/data-type';
import type { DatabaseEntry, Entry, EntryName, FunctionEntry, RelationEntry } from './entries.js';

/** Tables and views share their names, and functions have their own. */
const keyOf = ({ database, name }: EntryName, isFunction: boolean) => JSON.stringify([database, name, isFunction]);
const keyOfEntry = (entry: Entry) => keyOf(entry, entry.kind === 'function');

/** Spark's rule, which also makes a name safe as that of a folder. */
export function checkName(name: string): void {
  if (/^\w+$/.test(name)) return;
  const reason = `${quoteName(name)} cannot name a table or a database: only letters, digits and _ are allowed.`;
  throw new PartwiseError('INVALID_SCHEMA_OR_RELATION_NAME', reason);
}

/** A warehouse's catalog at one moment. */
export class Contents {
  private readonly byKey: ReadonlyMap<string, Entry>;

  constructor(
    readonly databases: readonly DatabaseEntry[] = [{ name: DEFAULT_DATABASE }],
    readonly entries: readonly Entry[] = [],
  ) {
    this.byKey = new Map(entries.map((entry) => [keyOfEntry(entry), entry]));
  }

  relation(name: EntryName): RelationEntry | undefined {
    return this.byKey.get(keyOf(name, false)) as RelationEntry | undefined;
  }

  function(name: EntryName): FunctionEntry | undefined {
    return this.byKey.get(keyOf(name, true)) as FunctionEntry | undefined;
  }

  findDatabase(name: string): DatabaseEntry | undefined {
    return this.databases.find((each) => each.name === name);
  }

  database(name: string): DatabaseEntry {
    const found = this.findDatabase(name);
    if (found) return found;
    throw new PartwiseError('SCHEMA_NOT_FOUND', `There is no database named ${quoteName(name)}.`);
  }

  /** In place of any entry of that name. */
  with(entry: Entry): Contents {
    this.database(entry.database);
    if (entry.kind !== 'function') checkName(entry.name);
    const old = this.byKey.get(keyOfEntry(entry));
    const entries = old ? this.entries.map((each) => (each === old ? entry : each)) : [...this.entries, entry];
    return new Contents(this.databases, entries);
  }

  without(entry: Entry): Contents {
    const old = this.byKey.get(keyOfEntry(entry));
    return new Contents(
      this.databases,
      this.entries.filter((each) => each !== old),
    );
  }

  withDatabase(database: DatabaseEntry): Contents {
    checkName(database.name);
    return new Contents([...this.databases.filter(({ name }) => name !== database.name), database], this.entries);
  }

  /** And without all that is in it. */
  withoutDatabase(name: string): Contents {
    return new Contents(
      this.databases.filter((each) => each.name !== name),
      this.entries.filter(({ database }) => database !== name),
    );
  }
}
