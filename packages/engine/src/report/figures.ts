import type { JobMetrics } from '../backend/metrics.js';
import { counted } from '../display/style.js';

export const showTime = (ms: number) => (ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(1)} ms`);

export function showBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}B`;
}

export const summaryOf = ({ rows, durationMs, rowsRead, bytesRead, shuffleBytes, spilledBytes }: JobMetrics) =>
  `${counted(rows, 'row')} in ${showTime(durationMs)}. Read ${counted(rowsRead, 'row')} (${showBytes(bytesRead)}), ` +
  `shuffled ${showBytes(shuffleBytes)}, spilled ${showBytes(spilledBytes)}.`;
