// Prints columns as JSON or CSV. Every buffer has 256 spare bytes at its end, which loops may read and overwrite.
export { printCsvRows } from './csv';
export { usePowersOfTen } from './floats';
export { printJsonRows } from './json';
