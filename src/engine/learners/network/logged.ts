import { groupByPeriod } from '../../cohort/transitions.js';
import type { Log } from '../../evaluation/log.js';
import type { Decisions } from '../objectives/soft-policy.js';
import type { Panel } from './panels.js';

/** A panel's logged rows as decisions: those of one period compete for its budget. */
export function loggedDecisions({ cohort, arm }: Panel, log: Log): Decisions {
  return {
    slot: log.position.map((position, i) => arm[position] * cohort.stateCount + log.from[i]),
    rounds: groupByPeriod(log),
  };
}
