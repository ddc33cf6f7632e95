import { userInfo } from 'node:os';
import { PartwiseError } from '#planner/errors';
import type { miscellaneousFunctions } from '#planner/functions/miscellaneous';
import type { SeedOptions } from '#planner/functions/seed';
import { absLong, quotientLong, remainderLong } from '#planner/literals/long-math';
import type { Call } from '#planner/plan/expression';
import { addLong, type Long } from '#planner/types/value';
import type { Emitter } from '../emit/emitter.js';
import { boxed, boxedWithNulls, bytewise, type KernelsOf } from '../emit/kernel.js';
import { seededTwister } from './math/mersenne-twister.js';
import { XorShiftRandom } from './math/xorshift.js';
import { checkStringSize } from './size-limits.js';

const ALPHANUMERICS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
const BITMAP_BITS = 32_768;

function uuid(call: Call, g: Emitter) {
  const random = seededTwister(call, g);
  const bytes = Buffer.alloc(16);
  return () => {
    for (let at = 0; at < 16; at += 4) bytes.writeUInt32BE(random.next(), at);
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    const hex = bytes.toString('hex');
    return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
  };
}

function randomText({ options }: Call, g: Emitter) {
  const random = new XorShiftRandom((options as SeedOptions).seed, g.scope.partition);
  return (given: number | null) => {
    const length = given ?? 0;
    if (length < 0) throw new PartwiseError('INVALID_PARAMETER_VALUE.LENGTH', `The length ${length} is negative.`);
    checkStringSize(length);
    const bytes = Buffer.allocUnsafe(length);
    for (let i = 0; i < length; i++) bytes[i] = ALPHANUMERICS.charCodeAt(Math.abs(random.nextInt() % 62));
    return bytes.toString('latin1');
  };
}

/** A container's user may have no entry in the password file. */
function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? '';
  }
}

function countBits(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) for (let byte = bytes[at]; byte !== 0; byte &= byte - 1) count++;
  return count;
}

export const miscellaneousKernels: KernelsOf<typeof miscellaneousFunctions> = {
  uuid: boxedWithNulls(uuid),
  randstr: boxedWithNulls(randomText),
  current_user: boxed(() => userName),
  bitmap_bucket_number: boxed(
    () => (value: Long) => quotientLong(value > 0 ? addLong(value, BITMAP_BITS - 1) : value, BITMAP_BITS),
  ),
  bitmap_bit_position: boxed(
    () => (value: Long) => remainderLong(value > 0 ? addLong(value, -1) : absLong(value), BITMAP_BITS),
  ),
  bitmap_count: bytewise(() => countBits),
};
