import { setImmediate } from 'node:timers/promises';
import { internalError } from '#planner/errors';
import { InnerScope, type TaskScope } from '../../memory/task-scope.js';
import type { ReadRequest, Scanner } from '../formats/format.js';
import { FetchedRanges, type Fetching, mergeRanges } from '../stores/fetched-ranges.js';
import { isRemote } from '../stores/paths.js';
import { storeOf } from '../stores/registry.js';

interface Piece {
  readonly request: ReadRequest<unknown>;
  readonly split: unknown;
}

type PieceBatches = ReturnType<Scanner['read']>;

const MAX_PIECES_AHEAD = 64;

/** Gives the way to read a task's pieces, each once and in order. */
export function pieceReader(scanner: Scanner, pieces: readonly Piece[], fetching: Fetching, task: TaskScope) {
  let ahead: ReadAhead | undefined;
  return (index: number, scope: TaskScope): PieceBatches => {
    const { request, split } = pieces[index];
    if (!isRemote(request.file.path)) return scanner.read(request, split, scope);
    ahead ??= new ReadAhead(scanner, pieces, fetching, task);
    return ahead.read(index, scope);
  };
}

/** Fetches the next pieces while one is decoded, as many as fit the limit. */
class ReadAhead {
  private readonly stop = new AbortController();
  private readonly turns = new Map<number, Promise<Turn>>();
  private readonly held = new Map<FetchedRanges, number>();
  /** Settles once the last piece that was begun has its room. */
  private lastAdmission: Promise<unknown> = Promise.resolve();
  private onRelease = () => {};
  private begun = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly pieces: readonly Piece[],
    private readonly fetching: Fetching,
    task: TaskScope,
  ) {
    task.defer(() => {
      this.stop.abort();
      for (const ranges of this.held.keys()) this.release(ranges);
    });
  }

  async *read(index: number, scope: TaskScope): PieceBatches {
    for (; this.begun < Math.min(this.pieces.length, index + MAX_PIECES_AHEAD); this.begun++) this.begin(this.begun);
    const turn = this.turns.get(index);
    this.turns.delete(index);
    if (!turn) throw internalError('A piece was read out of turn.');
    const { ranges, fetched } = await turn;
    scope.defer(() => this.release(ranges));
    await fetched;
    const { request, split } = this.pieces[index];
    for (let rowsOut = 0; ; ) {
      const attempt = new Attempt(scope);
      try {
        let rows = 0;
        for await (const batch of this.scanner.read(request, split, attempt)) {
          rows += batch.length;
          if (rows <= rowsOut) continue;
          if (rows - batch.length !== rowsOut)
            throw internalError('A piece was cut into other batches when read again.');
          rowsOut = rows;
          yield batch;
          // The sockets are read only when the event loop turns.
          if (this.turns.size > 0) await setImmediate();
        }
        return;
      } catch (error) {
        await ranges.recover(error);
        attempt.undo();
      }
    }
  }

  private begin(index: number): void {
    const piece = this.pieces[index];
    if (!isRemote(piece.request.file.path)) return;
    const turn = this.admit(piece, this.lastAdmission);
    this.turns.set(index, turn);
    this.lastAdmission = turn.catch(ignore);
  }

  /** Room is given in the order of reading, so that a later piece never holds what an earlier one waits for. */
  private async admit({ request, split }: Piece, earlier: Promise<unknown>): Promise<Turn> {
    const { access, fetchLimits } = this.fetching;
    const { file } = request;
    const { signal } = this.stop;
    const store = await storeOf(file.path, access, signal);
    signal.throwIfAborted();
    const ranges = new FetchedRanges(file, store, fetchLimits);
    this.held.set(ranges, 0);
    const wanted = await ranges.repeat(() => this.scanner.ranges(request, split)).finally(() => earlier);
    const bytes = mergeRanges(wanted, file.size).reduce((sum, { start, end }) => sum + end - start, 0);
    while (this.heldBytes > 0 && this.heldBytes + bytes > fetchLimits.maxBytes) {
      await new Promise<void>((resolve) => {
        this.onRelease = resolve;
      });
    }
    signal.throwIfAborted();
    this.held.set(ranges, bytes);
    const fetched = ranges.fetch(wanted);
    fetched.catch(ignore);
    return { ranges, fetched };
  }

  private get heldBytes(): number {
    return [...this.held.values()].reduce((sum, bytes) => sum + bytes, 0);
  }

  private release(ranges: FetchedRanges): void {
    if (this.held.delete(ranges)) ranges.release();
    this.onRelease();
  }
}

interface Turn {
  readonly ranges: FetchedRanges;
  readonly fetched: Promise<void>;
}

/** A failure is raised when its piece's turn comes. */
const ignore = () => {};

/** One reading of a piece, whose counts are taken back if it has to start over. */
class Attempt extends InnerScope {
  override count(counter: string, amount: number, examples?: readonly string[]): void {
    this.counters[counter] = (this.counters[counter] ?? 0) + amount;
    super.count(counter, amount, examples);
  }

  undo(): void {
    for (const [counter, amount] of Object.entries(this.counters)) super.count(counter, -amount);
    this.close();
  }
}
