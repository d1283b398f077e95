import { subCohort } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { spellsOf } from '../../cohort/covariates.js';
import { positionsWhere } from '../../cohort/folds.js';
import { tenureAt } from '../../cohort/tenure.js';
import { startsByPerson, transitionsOf } from '../../cohort/transitions.js';
import type { Moments, Transitions } from '../../cohort/transitions.js';
import type { Random } from '../../numeric/random.js';
import type { Sight } from './inputs.js';

/** With fewer people than this, a validation loss would be noise, so nobody is held out. */
const MIN_HELD_OUT = 10;
/** Small programs are still split, so that an epoch has several steps. */
const MIN_PANELS = 4;
const MIN_PANEL_SIZE = 20;

/** A batch of people. The network predicts one arm for each of its moments. */
export interface Panel {
  readonly cohort: Cohort;
  readonly transitions: Transitions;
  readonly moments: Moments;
  /** Which arm speaks for each transition. */
  readonly arm: Int32Array;
}

/** `person`: one arm for each spell, at its end. `row`: a new arm whenever inputs change. */
export type Grain = 'person' | 'row';

function panelOf(cohort: Cohort, sight: Sight, grain: Grain): Panel {
  const transitions = transitionsOf(cohort);
  const { person, period } = transitions;
  const tenure = (i: number): number => tenureAt(sight.tenure, cohort, person[i], period[i]);
  const spells = spellsOf(cohort);
  const spell = (i: number): number => spells.at(person[i], period[i]);
  const endsArm = (i: number): boolean =>
    i === person.length - 1 ||
    spell(i + 1) !== spell(i) ||
    (grain === 'row' && (sight.past || tenure(i + 1) !== tenure(i)));

  const ends = positionsWhere(person.length, endsArm);
  const arm = new Int32Array(person.length);
  ends.forEach((end, k) => arm.fill(k, k === 0 ? 0 : ends[k - 1] + 1, end + 1));
  // A period later, the covariates would be those that followed the last action.
  const lag = grain === 'person' && !spells.person ? 1 : 0;
  const moments = { person: ends.map((i) => person[i]), period: ends.map((i) => period[i] + lag) };
  return { cohort, transitions, moments, arm };
}

interface Batching {
  readonly batchSize: number;
  readonly validation: number;
}

/** Deals some people at random into batches for training and validation, each in ascending order. */
export function dealBatches<T>(
  known: Int32Array,
  { batchSize, validation }: Batching,
  random: Random,
  batchOf: (people: Int32Array) => T,
): { training: T[]; validation: T[] } {
  const shuffled = random.sample(known.length).map((k) => known[k]);
  const wanted = Math.floor(validation * known.length);
  const heldOut = wanted < MIN_HELD_OUT ? 0 : wanted;
  const size = Math.min(batchSize, Math.max(MIN_PANEL_SIZE, (known.length - heldOut) / MIN_PANELS));

  const batches = (people: Int32Array): T[] => {
    const count = Math.ceil(people.length / size);
    return Array.from({ length: count }, (_, k) =>
      batchOf(people.slice((k * people.length) / count, ((k + 1) * people.length) / count).sort()),
    );
  };
  return {
    training: batches(shuffled.subarray(heldOut)),
    validation: batches(shuffled.subarray(0, heldOut)),
  };
}

/** Splits the people who have transitions into training and validation panels, at random. */
export function splitIntoPanels(
  cohort: Cohort,
  sight: Sight,
  grain: Grain,
  batching: Batching,
  random: Random,
): { training: Panel[]; validation: Panel[] } {
  const start = startsByPerson(transitionsOf(cohort), cohort.ids.length);
  const known = positionsWhere(cohort.ids.length, (person) => start[person] < start[person + 1]);
  return dealBatches(known, batching, random, (people) =>
    panelOf(subCohort(cohort, people), sight, grain),
  );
}
