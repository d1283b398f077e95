import { subCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { pickFeature } from '../cohort/people.js';
import type { Feature } from '../cohort/people.js';
import { everyoneAt } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import type { DynamicsModel } from '../contracts/model.js';
import { Random } from '../numeric/random.js';
import { mean, sum } from '../numeric/statistics.js';
import type { Outlook } from './forecast.js';

const CALIBRATION_BINS = 10;
const HISTOGRAM_BINS = 20;
/** People enough to draw a histogram and to order the features. */
const SAMPLE = 500;

export interface CalibrationBin {
  readonly predicted: number;
  readonly observed: number;
  readonly transitions: number;
}

/** How a model ranks. It describes the model, and is no evidence about calls. */
export interface Portrait {
  /** A histogram of the indices of a sample of people, in every state. */
  readonly indices: readonly { from: number; to: number; share: number }[];
  /** Each feature's share of the change in indices when features are shuffled one by one. */
  readonly features: readonly { name: string; importance: number }[];
}

/** The mean reward that followed, by the mean reward predicted. Empty bins are left out. */
export function calibration({ action }: Transitions, { seen, means }: Outlook): CalibrationBin[] {
  const bins = Array.from({ length: CALIBRATION_BINS }, () => ({
    predicted: 0,
    observed: 0,
    transitions: 0,
  }));
  seen.forEach((observed, i) => {
    const predicted = means[action[i]][i];
    const bin = bins[Math.min(CALIBRATION_BINS - 1, Math.floor(predicted * CALIBRATION_BINS))];
    bin.transitions++;
    bin.predicted += (predicted - bin.predicted) / bin.transitions;
    bin.observed += (observed - bin.observed) / bin.transitions;
  });
  return bins.filter(({ transitions }) => transitions > 0);
}

function histogram(values: Float64Array): Portrait['indices'] {
  const lowest = values.reduce((a, b) => Math.min(a, b));
  const width = (values.reduce((a, b) => Math.max(a, b)) - lowest) / HISTOGRAM_BINS;
  if (width === 0) return [{ from: lowest, to: lowest, share: 1 }];
  const counts = new Array<number>(HISTOGRAM_BINS).fill(0);
  for (const value of values)
    counts[Math.min(HISTOGRAM_BINS - 1, Math.floor((value - lowest) / width))]++;
  return counts.map((count, bin) => ({
    from: lowest + bin * width,
    to: lowest + (bin + 1) * width,
    share: count / values.length,
  }));
}

export function portrait(
  model: DynamicsModel,
  cohort: Cohort,
  { period, discount, seed }: { period: number; discount: number; seed: number },
): Portrait {
  const random = new Random(seed, 'portrait');
  const size = Math.min(SAMPLE, cohort.ids.length);
  const sample = subCohort(cohort, random.sample(cohort.ids.length, size).sort());
  const indicesOf = (some: Cohort): Float64Array =>
    model.indices(some, everyoneAt(some, period), discount).indices;
  const indices = indicesOf(sample);

  const { covariates, period: rows } = sample.history;
  const [byPerson, byRow] = [size, covariates ? rows.length : 0].map((count) =>
    random.sample(count),
  );
  const changes = model.features.map(({ name }) => {
    const shuffled = (columns: readonly Feature[], order: Int32Array): Feature[] =>
      columns.map((one) => (one.name === name ? pickFeature(one, order) : one));
    const features = shuffled(sample.features, byPerson);
    const history = { ...sample.history, covariates: covariates && shuffled(covariates, byRow) };
    return mean(
      indicesOf({ ...sample, features, history }).map((index, i) => Math.abs(index - indices[i])),
    );
  });
  const total = sum(changes) || 1;
  return {
    indices: histogram(indices),
    features: model.features
      .map(({ name }, k) => ({ name, importance: changes[k] / total }))
      .sort((a, b) => b.importance - a.importance),
  };
}
