import type { CategoryFeature, Feature } from '../../cohort/people.js';
import { countsOf } from '../groups.js';
import { MIN_EVIDENCE } from '../log.js';

/** Over all categories. A fit takes time with the cube of its columns. */
const MOST_LEVELS = 300;
const RARE = '(rare values)';

interface Level {
  readonly feature: CategoryFeature;
  readonly code: number;
  readonly size: number;
}

function levelsOf(feature: CategoryFeature): Level[] {
  const known = feature.codes.filter((code) => code >= 0);
  return countsOf(known, feature.levels.length).map((size, code) => ({ feature, code, size }));
}

function keeping(feature: CategoryFeature, kept: readonly Level[]): CategoryFeature {
  const own = kept.filter((level) => level.feature === feature);
  const recoded = new Int32Array(feature.levels.length).fill(own.length);
  own.forEach(({ code }, place) => (recoded[code] = place));
  return {
    ...feature,
    levels: [...own.map(({ code }) => feature.levels[code]), RARE],
    codes: feature.codes.map((code) => (code < 0 ? code : recoded[code])),
  };
}

/**
 * The features with few enough levels for a regression. Where there are too many, the commonest
 * of 20 people or more are kept, and the rest of each category become one. Arms are drawn at
 * random, so this can cost precision but brings no bias.
 */
export function pooled(features: readonly Feature[]): Feature[] {
  const levels = features
    .flatMap((feature) => (feature.kind === 'category' ? levelsOf(feature) : []))
    .filter(({ size }) => size > 0)
    .sort((a, b) => b.size - a.size);
  const kept =
    levels.length > MOST_LEVELS
      ? levels.slice(0, MOST_LEVELS).filter(({ size }) => size >= MIN_EVIDENCE)
      : levels;
  return features.map((one) => (one.kind === 'category' ? keeping(one, kept) : one));
}
