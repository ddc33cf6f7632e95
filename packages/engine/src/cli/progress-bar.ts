import type { Progress } from '../backend/metrics.js';

/** A quicker query shows no bar. */
const DELAY_MS = 400;
const REDRAW_MS = 90;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';

let isDrawn = false;

/** A listener that draws one job's progress on standard error, if that is a terminal. */
export function progressBar(): ((progress: Progress) => void) | undefined {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  const start = performance.now();
  let next = start + DELAY_MS;
  return (progress) => {
    const now = performance.now();
    if (now < next) return;
    next = now + REDRAW_MS;
    isDrawn = true;
    // A line that wrapped could not be erased.
    process.stderr.write(
      ERASE_LINE + progressLine(progress, (now - start) / 1000).slice(0, (process.stderr.columns || 80) - 1),
    );
  };
}

export function eraseProgress(): void {
  if (isDrawn) process.stderr.write(ERASE_LINE);
  isDrawn = false;
}

function progressLine({ tasksDone, tasksTotal, rowsRead, bytesRead, bytesTotal }: Progress, seconds: number): string {
  // Bytes move while a long task runs, but say nothing of the stages after the scan.
  const read = bytesTotal > 0 ? Math.min(bytesRead / bytesTotal, (tasksTotal - 1) / tasksTotal || 1) : 0;
  const share = Math.min(1, Math.max(tasksDone / tasksTotal, read));
  const filled = Math.round(share * BAR_WIDTH);
  return [
    '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled),
    `${Math.floor(share * 100)}%`.padStart(4),
    `${rounded(rowsRead)} rows`,
    `${rounded(rowsRead / seconds)} rows/s`,
    share > 0 ? `${duration((seconds * (1 - share)) / share)} left` : '',
  ].join('  ');
}

function rounded(count: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(count, 1)) / 3));
  return power === 0 ? count.toFixed(0) : (count / 1000 ** power).toFixed(1) + ' kMB'[power];
}

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}
