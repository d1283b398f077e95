import { multiRowOffset } from '../bandit/multi-arms.js';
import type { MultiArms } from '../bandit/multi-arms.js';
import type { Outlook } from '../contracts/planner.js';
import { joined } from '../numeric/joined.js';

/** `belief` has shape [person][state]. An action that the arms lack adds nothing. */
export function outlookOf(arms: MultiArms, belief: Float64Array, actionCount: number): Outlook {
  const size = arms.stateCount;
  const people = belief.length / size;
  const expected = (person: number, action: number): number => {
    let total = 0;
    for (let from = 0; from < size; from++) {
      const row = multiRowOffset(arms, person, action, from);
      for (let to = 1; to < size; to++) {
        total += belief[person * size + from] * to * arms.chances[row + to];
      }
    }
    return total / (size - 1);
  };
  const without = new Float64Array(people);
  const gains = Array.from({ length: actionCount - 1 }, () => new Float64Array(people));
  const known = Math.min(actionCount, arms.actionCount);
  for (let person = 0; person < people; person++) {
    without[person] = expected(person, 0);
    for (let action = 1; action < known; action++) {
      gains[action - 1][person] = expected(person, action) - without[person];
    }
  }
  return { without, gains };
}

export function joinOutlooks(batches: readonly Outlook[], actionCount: number): Outlook {
  return {
    without: joined(batches.map(({ without }) => without)),
    gains: Array.from({ length: actionCount - 1 }, (_, k) =>
      joined(batches.map(({ gains }) => gains[k])),
    ),
  };
}
