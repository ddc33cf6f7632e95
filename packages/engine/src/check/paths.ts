// The names of the parts of a row: `items[].price`, `attributes{key}`.
import { quoteIfNeeded } from '#planner/types/data-type';

export const fieldPath = (parent: string, name: string) => `${parent && `${parent}.`}${quoteIfNeeded(name)}`;

export const PART_PATHS = { element: '[]', key: '{key}', value: '{value}' } as const;
