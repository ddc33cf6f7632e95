import { accumulateInOrder } from './accumulate-in-order.js';
import { aggregateWholePartitions } from './aggregate-whole-partitions.js';
import { collapseProjections } from './collapse-projections.js';
import { joinOrderer } from './order-joins.js';
import { pruneColumns } from './prune-columns.js';
import { reduceJoinInputs } from './reduce-join-inputs.js';
import { removeDistinct } from './remove-distinct.js';
import { splitOrJoins } from './split-or-joins.js';

/** These compare estimates, so they wait for the scans' statistics. Each goes over every plan before the next starts. */
export const rulesByCost = () => [
  accumulateInOrder,
  removeDistinct,
  joinOrderer(),
  splitOrJoins,
  aggregateWholePartitions,
  pruneColumns,
  collapseProjections,
  reduceJoinInputs,
];
