import { confidenceRegion } from '../../bandit/confidence.js';
import type { Region } from '../../bandit/confidence.js';
import type { Situation, Valuation } from '../../contracts/planner.js';
import { periodsSoFar, valueFromExperience } from './experience.js';
import type { Experience } from './experience.js';

export const width = {
  kind: 'number',
  default: 0.1,
  min: 0,
  max: 10,
  description:
    "How wide the confidence bounds are. At 1 they are the paper's, which take hundreds of periods to say anything.",
} as const;

/** Values everyone by scores that come from the confidence region about their own counts. */
export function valueFromRegions(
  situation: Situation<{ readonly width: number }>,
  scoresOf: (region: Region, experience: Experience) => Float64Array,
): Valuation {
  const confidence = {
    people: situation.cohort.ids.length,
    periods: periodsSoFar(situation),
    width: situation.options.width,
  };
  return valueFromExperience(situation, (experience) =>
    scoresOf(confidenceRegion(experience.counts, confidence), experience),
  );
}
