// Prints the ids of the chunks that a typical small job evaluates.
import { chunks } from '../../dist/load.cjs';
import { runSmallJobs, TYPICAL } from './small-jobs.js';

await runSmallJobs([TYPICAL]);
console.log(JSON.stringify([...chunks.keys()]));
