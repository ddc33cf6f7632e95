// What it takes to hand data to another engine: how files are laid out here, and rows as Arrow streams.
export { TaskScope } from '../memory/task-scope.js';
export { decodeIpc } from '../storage/formats/arrow/decode-stream.js';
export { arrowEncoder } from '../storage/formats/arrow/encoder.js';
export { nameFinder } from '../storage/formats/column-names.js';
export { formatOf, formatOfFile } from '../storage/formats/registry.js';
export { type Guess, markOf } from '../storage/formats/text/inference/guess.js';
export { NULL_WORDS } from '../storage/formats/text/inference/widen-guess.js';
export type { CsvDialect, Notation, TextLayout } from '../storage/formats/text/layout.js';
export { faultPolicyOf, flagOption, notationOf } from '../storage/formats/text/options.js';
export { accessDenied, isInside, realPath } from '../storage/stores/access.js';
export { withFile } from '../storage/stores/file-bytes.js';
export { conversion } from '../storage/tables/conform-column.js';
export { outputFormat, resolveTarget } from '../storage/tables/folder/output-target.js';
