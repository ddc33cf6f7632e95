/** How long work on the main thread may keep the host's event loop waiting. */
const BREATH_MS = 8;
let lastBreath = 0;

/** Lets the event loop turn, if it has waited that long. */
export function breathe(): Promise<void> | undefined {
  if (performance.now() - lastBreath < BREATH_MS) return undefined;
  return new Promise((resolve) =>
    setImmediate(() => {
      lastBreath = performance.now();
      resolve();
    }),
  );
}
