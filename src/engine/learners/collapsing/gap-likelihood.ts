import { armSize } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { UNKNOWN } from '../../cohort/history.js';
import { sum } from '../../numeric/statistics.js';
import type { Objective } from '../objectives/objective.js';
import { likelihoodLoss } from '../objectives/prediction.js';
import { gapLengths } from './contacts.js';
import type { Contacts } from './contacts.js';

const EM_STEPS = 500;

/** Minus the mean log-chance of what each contact found, given the sighting before it and the calls since. */
export function gapLoss({ tree, before, found }: Contacts, stateCount: number): Objective {
  const counts = new Float64Array(tree.arm.length * stateCount);
  found.forEach((state, row) => {
    if (state !== UNKNOWN && before[row] >= 0) counts[before[row] * stateCount + state]++;
  });
  // A belief is a row of chances, so it is scored as a row of transitions is.
  const lossOfBeliefs = likelihoodLoss({ stateCount, transitions: counts });
  return (arms) => {
    const chances = tree.beliefs(arms);
    const loss = lossOfBeliefs({ stateCount, transitions: chances });
    return { value: loss.value, gradient: () => tree.pullBack(arms, chances, loss.gradient()) };
  };
}

/**
 * The one arm that fits contacts which are all about it, by expectation–maximisation: the expected
 * count of a transition is its chance times the log-likelihood's slope in it. It starts from states
 * that persist, since with no persistence long gaps have no slope. Each row has one count of that.
 */
export function pooledArm(contacts: Contacts, stateCount: number): Arms {
  const loss = gapLoss(contacts, stateCount);
  const gaps = gapLengths(contacts).length;
  const guess = new Float64Array(armSize(stateCount)).map((_, slot) => {
    const stays = Math.floor(slot / stateCount) % stateCount === slot % stateCount;
    return (+stays + 1 / stateCount) / 2;
  });
  const arm = { stateCount, transitions: guess.slice() };
  for (let step = 0; step < EM_STEPS; step++) {
    const counts = loss(arm)
      .gradient()
      .map((slope, slot) => guess[slot] - gaps * slope * arm.transitions[slot]);
    for (let row = 0; row < counts.length; row += stateCount) {
      const own = counts.subarray(row, row + stateCount);
      const total = sum(own);
      arm.transitions.set(
        own.map((count) => count / total),
        row,
      );
    }
  }
  return arm;
}
