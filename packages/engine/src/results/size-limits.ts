import { createRequire } from 'node:module';
import { PartwiseError } from '#planner/errors';
import type { SizeCheck } from '../backend/backend.js';

/** However low the memory limit, a result of this size is the program's own business. */
const LEAST_RESULT_LIMIT = 256 * 2 ** 20;
/** The share of the heap that must stay free, or V8 would spend its time collecting garbage and then abort. */
const HEAP_RESERVE = 0.2;
/** The young generation counts towards the heap's limit, but rows do not stay in it. */
const YOUNG_BYTES = 48 * 2 ** 20;

export const tooLarge = (rowCount: number, limit: string) =>
  new PartwiseError(
    'RESULT_TOO_LARGE',
    `The result, at ${rowCount} rows so far, is more than ${limit} can hold. Read it with batches(), or write it to a file.`,
  );

export function freeHeapBytes(): number {
  const { heap_size_limit, used_heap_size } = heapStatistics();
  return (heap_size_limit - YOUNG_BYTES) * (1 - HEAP_RESERVE) - used_heap_size;
}

/** Refuses, while the job still runs, a result whose objects could not fit even at their smallest. */
export function checkFitsHeap(rowCount: number, bytes: number): void {
  const least = 48 * rowCount + bytes / 2;
  if (least > 2 ** 22 && least > heapStatistics().heap_size_limit) throw tooLarge(rowCount, 'the JavaScript heap');
}

export const memoryCheck =
  (memoryLimit: number): SizeCheck =>
  (rowCount, bytes) => {
    if (bytes > Math.max(memoryLimit, LEAST_RESULT_LIMIT)) throw tooLarge(rowCount, 'memoryLimit');
  };

/** All the levels of a query's recursions stay in memory until it ends. */
export function checkRecursionSize(bytes: number, memoryLimit: number): void {
  if (bytes <= Math.max(memoryLimit, LEAST_RESULT_LIMIT)) return;
  const reason =
    'The rows of a recursive CTE are more than memoryLimit can hold. Raise it, or carry fewer columns through the recursion.';
  throw new PartwiseError('RESULT_TOO_LARGE', reason);
}

const require = createRequire(import.meta.url);

/** `node:v8` brings the streams with it, which a small result need not wait for. */
const heapStatistics = () => (require('node:v8') as typeof import('node:v8')).getHeapStatistics();
