import { expectedReward } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import type { Cohort } from '../../cohort/cohort.js';
import { spellsOf } from '../../cohort/covariates.js';
import { columnWidth, encode } from '../../cohort/encoding.js';
import type { Encoding, Scale } from '../../cohort/encoding.js';
import { pastAt } from '../../cohort/past.js';
import { tenureAt } from '../../cohort/tenure.js';
import type { Moments } from '../../cohort/transitions.js';

/** What a network reads. */
export interface Sight {
  readonly encoding: Encoding;
  readonly tenure: Scale | null;
  /** Whether it also sees a summary of the person's past, some of it from the base model. */
  readonly past: boolean;
}

const SUMMARY_WIDTH = 7;

/** Tenure always has a column, so that there is an input even with no features at all. */
export function inputWidth({ encoding, past }: Sight): number {
  return encoding.reduce(
    (width, column) => width + columnWidth(column),
    past ? 1 + SUMMARY_WIDTH : 1,
  );
}

/** Each summary is scaled to vary by about 1, as the features do. */
function summaries(cohort: Cohort, moments: Moments, base: Arms): (moment: number) => number[] {
  const past = pastAt(cohort, moments);
  const top = cohort.stateCount - 1;
  const centred = (reward: number): number => 2 * reward - 1 || 0;
  return (moment) => {
    const low = expectedReward(base, moment, 0, 0);
    const high = expectedReward(base, moment, 0, top);
    return [
      2 * centred(low),
      2 * centred(high),
      10 * (expectedReward(base, moment, 1, 0) - low),
      10 * (expectedReward(base, moment, 1, top) - high),
      centred(past.meanReward[moment]),
      centred(past.lastReward[moment]),
      1 / past.sinceCall[moment],
    ];
  };
}

/** Shape [moment][input]. `base` has one arm per moment, and is needed if the past is seen. */
export function inputsAt(
  sight: Sight,
  cohort: Cohort,
  moments: Moments,
  base?: Arms,
): Float32Array {
  const width = inputWidth(sight);
  const spells = spellsOf(cohort);
  const factors = encode(sight.encoding, spells);
  const summaryAt = sight.past && base ? summaries(cohort, moments, base) : undefined;
  const inputs = new Float32Array(moments.person.length * width);
  moments.person.forEach((person, moment) => {
    let at = moment * width;
    inputs[at++] = tenureAt(sight.tenure, cohort, person, moments.period[moment]);
    const spell = spells.at(person, moments.period[moment]);
    for (const factor of factors) {
      inputs[at + factor.slot[spell]] = factor.value[spell];
      at += factor.width;
    }
    if (summaryAt) inputs.set(summaryAt(moment), at);
  });
  return inputs;
}
