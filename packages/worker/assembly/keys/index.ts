export { gatherStrings } from './gather';
export { hashPacked, hashStrings } from './hash';
export { packDoubles, packStrings, packWords } from './pack';
