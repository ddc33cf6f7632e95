export { gatherStrings } from './gather';
export { hashStrings } from './hash';
export { packDoubles, packStrings, packWords } from './pack';
export { ADDED, IDS, KEYS, open, ROWS, search, searchOn, touched } from './table';
