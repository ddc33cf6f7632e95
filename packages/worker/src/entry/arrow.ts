// Columns to and from the objects of apache-arrow.
export { arrowValues, monthDayNanos } from '../storage/formats/arrow/encode-values.js';
export { memoryTableFromArrow } from '../storage/formats/arrow/from-arrow.js';
export { variantsAsText } from '../values/variant/columns.js';
