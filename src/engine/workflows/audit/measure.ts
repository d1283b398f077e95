import { OUTCOME_MODEL } from '../../catalogue.js';
import type { Transitions } from '../../cohort/transitions.js';
import { portion } from '../../contracts/learner.js';
import { summarise } from '../../evaluation/audit/effects.js';
import type { Breakdown, Effect } from '../../evaluation/audit/effects.js';
import { windowEffects, windowsOf } from '../../evaluation/audit/horizons.js';
import { covariateBands } from '../../evaluation/covariate-bands.js';
import { callEffects, meanEffect } from '../../evaluation/doubly-robust.js';
import type { Effects } from '../../evaluation/doubly-robust.js';
import type { Forecast, Outlook } from '../../evaluation/forecast.js';
import { carriesEvidence } from '../../evaluation/log.js';
import { possible } from '../../numeric/intervals.js';
import type { Bounds } from '../../numeric/intervals.js';
import type { Estimate } from '../../numeric/statistics.js';
import { boundsOn } from '../../validity/missing.js';
import type { Missing } from '../../validity/missing.js';
import type { Overlap } from '../../validity/overlap.js';
import { runFitTasks } from '../fit-task.js';
import type { Runtime } from '../fit-task.js';
import { FOLDS, Study } from '../study.js';
import type { Scope } from './scope.js';

const LONGER_HORIZONS = [4, 6];
const FITTING = 0.85;

/** The effect of listing now on the engaged periods among the next `horizon`. */
export interface HorizonEffect extends Effect {
  readonly horizon: number;
  /** How many more later listings the listed had in that time. Below 0 if the others caught up. */
  readonly laterListings: Estimate | null;
  readonly breakdowns: readonly Breakdown[];
}

/** The discounted effect of one call that no other follows. It rests on the model being right. */
export interface IsolatedCall {
  readonly basis: 'model-based';
  readonly discount: number;
  readonly listedEffect: Estimate;
}

export interface Measures {
  readonly overlap: Overlap;
  /** Why no effect is given, if none is. */
  readonly obstacle: string | null;
  /** Shortest first. A horizon that too few calls were followed for is left out. */
  readonly effects: readonly HorizonEffect[];
  readonly isolatedCall: IsolatedCall | null;
  /** `bounds` are on `listedEffect`, where the listed and the unlisted went missing unequally. */
  readonly missing: (Omit<Missing, 'shift'> & { readonly bounds: Bounds | null }) | null;
  /** The held-out predictions that the effects rest on. */
  readonly heldOut?: { readonly transitions: Transitions; readonly next: Outlook };
}

function effectsOf(
  { cohort, groupings }: Scope,
  { log, folds }: Study,
  forecast: Forecast,
): HorizonEffect[] {
  const { ids, stateCount } = cohort;
  const sizes = { people: ids.length, stateCount, horizons: LONGER_HORIZONS.length + 1 };
  const next = summarise(log, callEffects(log, forecast.next), { ...sizes, horizon: 1 }, groupings);
  const longer = LONGER_HORIZONS.flatMap((horizon) => {
    const { log: whole, engaged, listings } = windowsOf(cohort, log, horizon);
    if (!carriesEvidence(whole)) return [];
    const bands = covariateBands(cohort, whole);
    const on = (seen: Float32Array): Effects => windowEffects(whole, seen, forecast, folds, bands);
    const laterListings = possible(meanEffect(whole, on(listings), whole.propensity), horizon - 1);
    return {
      horizon,
      laterListings,
      ...summarise(whole, on(engaged), { ...sizes, horizon }, groupings),
    };
  });
  return [{ horizon: 1, laterListings: null, ...next }, ...longer];
}

/** What the calls in a scope achieved. The outcome model learns from all of its people's history. */
export async function measure(scope: Scope, seed: number, runtime: Runtime): Promise<Measures> {
  const study = new Study(scope.cohort, { budget: 1, seed }, scope.range);
  const { log, transitions, discount, assessment } = study;
  const { overlap } = assessment;
  if (assessment.obstacle) {
    const obstacle = assessment.obstacle.reason;
    return { overlap, obstacle, effects: [], isolatedCall: null, missing: null };
  }

  const tasks = FOLDS.map((fold) => study.task([{ method: OUTCOME_MODEL }], [fold]));
  const onProgress = portion(runtime.onProgress, 0, FITTING);
  const forecast = study.join((await runFitTasks(tasks, { ...runtime, onProgress })).flat());
  runtime.onProgress?.({ stage: 'estimating', done: FITTING });

  const onListed = (outlook: Outlook): Estimate =>
    meanEffect(log, callEffects(log, outlook), log.propensity);
  const listedEffect = possible(onListed(forecast.longRun), 1 / (1 - discount));
  const { shift, ...missing } = assessment.missing;
  return {
    overlap,
    obstacle: null,
    effects: effectsOf(scope, study, forecast),
    isolatedCall: listedEffect && { basis: 'model-based', discount, listedEffect },
    missing: { ...missing, bounds: shift ? boundsOn(onListed(forecast.next), shift) : null },
    heldOut: { transitions, next: forecast.next },
  };
}
