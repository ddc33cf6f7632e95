/**
 * Turns work that pushes items into an iterable. `deliver` resolves when the reader asks for the next item. A reader
 * who leaves aborts the work's signal, and waits for the work to end.
 */
export async function* handover<Item>(
  outer: AbortSignal,
  work: (deliver: (item: Item) => Promise<void>, signal: AbortSignal) => Promise<void>,
): AsyncGenerator<Item, void, undefined> {
  outer.throwIfAborted();
  const inner = new AbortController();
  let offer: { readonly item: Item; taken(): void; refused(reason: unknown): void } | undefined;
  let ended = false;
  let wake = () => {};
  const stop = () => {
    inner.abort(outer.reason);
    offer?.refused(inner.signal.reason);
  };
  const deliver = (item: Item) =>
    new Promise<void>((taken, refused) => {
      inner.signal.throwIfAborted();
      offer = { item, taken, refused };
      wake();
    });
  outer.addEventListener('abort', stop);
  const running = work(deliver, inner.signal).finally(() => {
    ended = true;
    wake();
  });
  const settled = running.catch(() => {});
  try {
    while (!ended) {
      const current = offer;
      if (current && !inner.signal.aborted) {
        yield current.item;
        offer = undefined;
        current.taken();
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
    await running;
  } finally {
    outer.removeEventListener('abort', stop);
    stop();
    await settled;
  }
}
