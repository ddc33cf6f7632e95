import type { timeWindowFunctions } from '#planner/functions/datetime/time-windows';
import { exactInt64, floorModLong } from '#planner/literals/long-math';
import { addLong, type Long, subtractLong } from '#planner/types/value';
import { boxed, type KernelsOf } from '../../emit/kernel.js';

function windowsAround(time: Long, length: number, slide: number, offset: number): Long[][] {
  const windows = [];
  for (let age = floorModLong(subtractLong(time, offset), slide); age < length; age += slide)
    windows.push([exactInt64(subtractLong(time, age)), exactInt64(addLong(time, length - age))]);
  return windows;
}

export const timeWindowKernels: KernelsOf<typeof timeWindowFunctions> = {
  windows_around: boxed(() => windowsAround),
};
