import { callsOnly, pickMultiArms } from '../bandit/multi-arms.js';
import { whittleIndices } from '../bandit/whittle.js';
import { buildCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { blankRows } from '../cohort/history.js';
import type { Moments } from '../cohort/transitions.js';
import type { Model } from '../contracts/model.js';
import type { World } from './domain.js';

/** A world's people have one feature, their arm, so that it follows them into any sub-cohort. */
const ARM = 'arm';

/** A world's people, with their starting states as period 0 and no other history. */
export function cohortOfWorld({ truth, states }: World): Cohort {
  const ids = Array.from(states, (_, arm) => `P${String(arm + 1).padStart(7, '0')}`);
  const arms = { kind: 'number', name: ARM, values: Float64Array.from(states.keys()) } as const;
  const rows = { ...blankRows(ids.length), person: Int32Array.from(states.keys()), state: states };
  return buildCohort({ ids, features: [arms] }, rows, { stateCount: truth.stateCount });
}

function armsAt({ features }: Cohort, { person }: Moments): Int32Array {
  const arms = features.find(({ name }) => name === ARM);
  if (arms?.kind !== 'number') throw new Error('These people are not those of a world.');
  return person.map((who) => arms.values[who]);
}

/** The model that knows a world's truth, for the people of `cohortOfWorld`. It cannot be saved. */
export function knownModel({ truth, plausible }: World): Model {
  return {
    method: 'known',
    stateCount: truth.stateCount,
    features: [{ name: ARM, kind: 'number', blanks: false, mean: 0, spread: 1 }],
    transitions: (cohort, moments) => callsOnly(truth, armsAt(cohort, moments)),
    actionTransitions: (cohort, moments) => pickMultiArms(truth, armsAt(cohort, moments)),
    draw: (cohort, moments, random) =>
      callsOnly(plausible?.(random) ?? truth, armsAt(cohort, moments)),
    indices: (cohort, moments, discount) =>
      whittleIndices(callsOnly(truth, armsAt(cohort, moments)), { discount }),
    parts() {
      throw new Error('A known model cannot be saved.');
    },
  };
}
