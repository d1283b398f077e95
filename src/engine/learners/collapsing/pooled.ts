import { armSize } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Cohort } from '../../cohort/cohort.js';
import { softmax } from '../../numeric/softmax.js';
import { contactsOf, gapLengths } from './contacts.js';
import { GapLikelihood } from './gap-likelihood.js';
import type { Trait } from './gap-likelihood.js';

const STEPS = 200;
const [FIRST_STEP, LONGEST_STEP] = [0.1, 0.5];
/** With no persistence long gaps have no slope, and with no spread the spread has none. */
const FIRST_HOLD = 1;
const FIRST_TRAIT = [0.5, 0];
/** Of a normal prior about the start, which holds whatever the contacts say nothing of. */
const PRECISION = 0.5;

/**
 * The one arm, and the trait, that best fit everyone's contacts. The cohort is from `everyPeriod`.
 * Each step follows only the slope's sign (Rprop), which suits the long ridge along which a state that
 * lasts trades against a wide trait.
 */
export function pooledFit({ history, stateCount }: Cohort): { arm: Arms; trait: Trait } {
  const size = armSize(stateCount);
  // There is a copy of the arm for each first state.
  const contacts = contactsOf(
    history,
    stateCount,
    (person) => history.state[history.start[person]],
  );
  const gaps = gapLengths(contacts).length;
  const stays = (slot: number): boolean =>
    Math.floor(slot / stateCount) % stateCount === slot % stateCount;
  const start = Float64Array.of(
    ...Array.from({ length: size }, (_, slot) => FIRST_HOLD * +stays(slot)),
    ...FIRST_TRAIT,
  );
  const [parameters, steps] = [start.slice(), start.map(() => FIRST_STEP)];
  const read = (copies: number): { arm: Arms; trait: Trait } => {
    const transitions = new Float64Array(copies * size).map((_, slot) => parameters[slot % size]);
    for (let row = 0; row < transitions.length; row += stateCount)
      softmax(transitions, row, stateCount);
    return {
      arm: { stateCount, transitions },
      trait: { spread: parameters[size], opening: parameters[size + 1] },
    };
  };

  const lastSigns = start.map(() => 0);
  for (let step = 0; step < STEPS; step++) {
    const { arm, trait } = read(stateCount);
    const { inLogs, inTrait } = new GapLikelihood(contacts, arm, trait).slopes();
    const slopes = parameters.map((value, k) => (PRECISION * (value - start[k])) / gaps);
    inLogs.forEach((slope, slot) => (slopes[slot % size] += slope));
    slopes[size] += inTrait.spread;
    slopes[size + 1] += inTrait.opening;
    slopes.forEach((slope, k) => {
      const turn = Math.sign(slope) * lastSigns[k];
      if (turn !== 0) steps[k] = turn > 0 ? Math.min(LONGEST_STEP, 1.2 * steps[k]) : steps[k] / 2;
      lastSigns[k] = turn < 0 ? 0 : Math.sign(slope);
      parameters[k] -= lastSigns[k] * steps[k];
    });
  }
  return read(1);
}
