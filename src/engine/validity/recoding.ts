import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { featuresAt } from '../cohort/covariates.js';
import { fitScale } from '../cohort/encoding.js';
import type { ColumnEncoding, Scale } from '../cohort/encoding.js';
import { positionsWhere } from '../cohort/folds.js';
import { UNKNOWN } from '../cohort/history.js';
import { cellsOf, pickFeature } from '../cohort/people.js';
import type { Feature } from '../cohort/people.js';
import { isActive } from '../evaluation/audit/range.js';
import { Random } from '../numeric/random.js';
import { sum } from '../numeric/statistics.js';

/** Values enough to see any change that matters. */
const SAMPLE = 20_000;
/** With fewer values than this to go by, a change could be chance. */
const FEWEST = 5;
/** A rarer value could identify someone in a saved model. */
const FEWEST_HOLDERS = 3;
const MOST_VALUES = 60;
/** A number with no more values than this is a code, such as 0 and 1. */
const MOST_CODES = 2;
/** The share of people whose values must have gone for a column to count as changed. */
const NOTABLE = 0.1;
/** Standard deviations beyond which a number is far out, and the share that may be. */
const [FAR, MOST_FAR] = [3, 1 / 3];
const MOST_SHRINKING = 4;

/** What a column held. */
export interface ColumnProfile {
  readonly name: string;
  /** The share that was not blank. */
  readonly filled: number;
  /** The commonest values of a category or a code, each with its share. */
  readonly values?: readonly (readonly [value: string | number, share: number])[];
  readonly scale?: Scale;
}

function sharesOf(column: Feature): Map<string | number, number> {
  const cells = cellsOf(column);
  const shares = new Map<string | number, number>();
  for (const cell of cells) {
    if (column.kind === 'number' ? Number.isNaN(cell) : cell < 0) continue;
    const value = column.kind === 'number' ? cell : column.levels[cell];
    shares.set(value, (shares.get(value) ?? 0) + 1 / cells.length);
  }
  return shares;
}

export function profileOf(column: Feature): ColumnProfile {
  const shares = sharesOf(column);
  const values = [...shares]
    .filter(([, share]) => Math.round(share * cellsOf(column).length) >= FEWEST_HOLDERS)
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_VALUES);
  const profile = { name: column.name, filled: sum([...shares.values()]) };
  if (column.kind === 'category' || shares.size <= MOST_CODES) return { ...profile, values };
  return { ...profile, scale: fitScale(column.values) };
}

/** For a model that was saved with no profile. Its shares are the least that are plausible. */
export function profileFrom(encoding: ColumnEncoding): ColumnProfile {
  const { name, blanks } = encoding;
  const filled = blanks ? 2 * NOTABLE : 1;
  if (encoding.kind === 'number') {
    return { name, filled, scale: { mean: encoding.mean, spread: encoding.spread } };
  }
  const share =
    (encoding.levels.length < MOST_VALUES ? filled : 2 * NOTABLE) / encoding.levels.length;
  return { name, filled, values: encoding.levels.map((level) => [level, share]) };
}

/** New values beside the old ones are no change: a site may open. New ones in their place are. */
function isReplaced({ values = [] }: ColumnProfile, column: Feature): boolean {
  const now = sharesOf(column);
  const known = sum(values.map(([, share]) => share));
  const lost = known - sum(values.map(([value]) => now.get(value) ?? 0));
  const vanished = values.filter(([value, share]) => (now.get(value) ?? 0) < share / 10);
  const gone = sum(vanished.map(([, share]) => share));
  const isNotable = lost >= NOTABLE / 2 && lost * cellsOf(column).length >= FEWEST;
  return isNotable && (lost > known / 2 || (gone >= NOTABLE && lost > gone / 2));
}

/** A count of weeks rightly grows by one in each period that has `elapsed`. */
function isRescaled({ scale }: ColumnProfile, column: Feature, elapsed: number): boolean {
  if (!scale || column.kind !== 'number') return false;
  const known = column.values.filter(Number.isFinite);
  const far = known.filter((value) => Math.abs(value - scale.mean) > FAR * scale.spread + elapsed);
  if (far.length > Math.max(FEWEST, MOST_FAR * known.length)) return true;
  const spread = fitScale(known)?.spread ?? 0;
  return known.length >= 4 * FEWEST && MOST_SHRINKING * spread < scale.spread;
}

/** How a column differs from its profile, if by so much that a model would misread it. */
export function changeIn(
  column: Feature,
  then: ColumnProfile,
  elapsed: number,
): string | undefined {
  const { filled } = profileOf(column);
  const emptied = then.filled - filled;
  const count = cellsOf(column).length;
  if (emptied > Math.max(NOTABLE, then.filled / 2, FEWEST / count)) {
    return `is now blank for ${Math.round(100 * (1 - filled))}% of people`;
  }
  if (isReplaced(then, column))
    return 'seems to have been recoded: its values have given way to others';
  return isRescaled(then, column, elapsed)
    ? 'seems to have been recoded: its numbers are on another scale'
    : undefined;
}

function sampled(column: Feature, chosen: Int32Array): Feature {
  if (chosen.length <= SAMPLE) return pickFeature(column, chosen);
  return pickFeature(
    column,
    new Random('profile').sample(chosen.length, SAMPLE).map((k) => chosen[k]),
  );
}

/** A feature among those who are active, or a covariate on the observed rows after `since`. */
function reader(cohort: Cohort, since = -Infinity): (name: string) => Feature | undefined {
  const { history, ids } = cohort;
  const features = featuresAt(cohort, Infinity);
  const active = positionsWhere(ids.length, (person) => isActive(cohort, person));
  return (name) => {
    const feature = features.find((one) => one.name === name);
    if (feature) return sampled(feature, active);
    const covariate = history.covariates?.find((one) => one.name === name);
    const isNew = (row: number): boolean =>
      history.period[row] > since && history.state[row] !== UNKNOWN;
    return covariate && sampled(covariate, positionsWhere(history.period.length, isNew));
  };
}

export function profilesOf(cohort: Cohort, columns: readonly { name: string }[]): ColumnProfile[] {
  const read = reader(cohort);
  return columns.flatMap(({ name }) => read(name) ?? []).map(profileOf);
}

/** Names a column that has changed since a model was trained, on periods through `trainedThrough`. */
export function recodingIn(
  cohort: Cohort,
  profiles: readonly ColumnProfile[],
  trainedThrough?: number,
): string | undefined {
  const read = reader(cohort, trainedThrough);
  const latest = observedSpan(cohort)?.last ?? 0;
  const elapsed = Math.max(0, latest - (trainedThrough ?? latest));
  const changes = profiles.flatMap((then) => {
    const column = read(then.name);
    const change = column && changeIn(column, then, elapsed);
    return change ? `The column "${then.name}" ${change}.` : [];
  });
  return changes.length > 0 ? changes.join(' ') : undefined;
}
