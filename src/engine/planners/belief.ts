import type { Arms } from '../bandit/arms.js';
import { asMultiArms, multiRowOffset } from '../bandit/multi-arms.js';
import type { MultiArms } from '../bandit/multi-arms.js';
import type { Cohort } from '../cohort/cohort.js';
import { lastSeenRow } from '../cohort/history.js';

/** Periods after which a last sighting no longer says anything. */
const MEMORY = 60;

/**
 * The distribution of each person's state in `period`, shape [person][state]. It is carried forward
 * from their last sighting through any actions since. Someone never seen gets their long-run
 * distribution without calls. `given` has one arm per person.
 */
export function beliefs(cohort: Cohort, given: Arms | MultiArms, period: number): Float64Array {
  const { history, ids } = cohort;
  const arms = 'chances' in given ? given : asMultiArms(given);
  const { stateCount: size, chances } = arms;
  const belief = new Float64Array(ids.length * size);
  const next = new Float64Array(size);

  for (let person = 0; person < ids.length; person++) {
    const at = person * size;
    const seen = lastSeenRow(history, person, period);
    if (seen >= 0) belief[at + history.state[seen]] = 1;
    else belief.fill(1 / size, at, at + size);

    const end = history.start[person + 1];
    let row = Math.max(seen, history.start[person]);
    const since = Math.max(period - MEMORY, seen >= 0 ? history.period[seen] : -Infinity);
    for (let step = since; step < period; step++) {
      while (row < end && history.period[row] < step) row++;
      const logged = row < end && history.period[row] === step ? history.action[row] : 0;
      const action = logged > 0 && logged < arms.actionCount ? logged : 0;
      next.fill(0);
      for (let from = 0; from < size; from++) {
        const offset = multiRowOffset(arms, person, action, from);
        for (let to = 0; to < size; to++) next[to] += belief[at + from] * chances[offset + to];
      }
      belief.set(next, at);
    }
  }
  return belief;
}
