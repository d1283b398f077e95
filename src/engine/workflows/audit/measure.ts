import { OUTCOME_MODEL } from '../../catalogue.js';
import { positionsWhere } from '../../cohort/folds.js';
import { pickTransitions } from '../../cohort/transitions.js';
import type { Transitions } from '../../cohort/transitions.js';
import { portion } from '../../contracts/learner.js';
import { decisionsOf, fillPropensities } from '../../validity/decisions.js';
import { summarise } from '../../evaluation/audit/effects.js';
import type { Breakdown, Effect } from '../../evaluation/audit/effects.js';
import { windowEffects, windowsOf } from '../../evaluation/audit/horizons.js';
import { missingOf } from '../../validity/missing.js';
import type { Missing } from '../../validity/missing.js';
import { obstacleOf, overlapOf } from '../../validity/overlap.js';
import type { Overlap } from '../../validity/overlap.js';
import { coversRow } from '../../evaluation/audit/range.js';
import { covariateBands } from '../../evaluation/covariate-bands.js';
import { callEffects, meanEffect } from '../../evaluation/doubly-robust.js';
import type { Effects } from '../../evaluation/doubly-robust.js';
import type { Forecast, Outlook } from '../../evaluation/forecast.js';
import type { Log } from '../../evaluation/log.js';
import type { Estimate } from '../../numeric/statistics.js';
import { runFitTasks } from '../fit-task.js';
import type { Runtime } from '../fit-task.js';
import { carriesEvidence, FOLDS, Study } from '../study.js';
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
  readonly missing: Missing | null;
  /** The held-out predictions that the effects rest on. */
  readonly heldOut?: { readonly transitions: Transitions; readonly next: Outlook };
}

function effectsOf(
  { cohort, groupings }: Scope,
  study: Study,
  log: Log,
  forecast: Forecast,
): HorizonEffect[] {
  const { ids, stateCount } = cohort;
  const sizes = { people: ids.length, stateCount, horizons: LONGER_HORIZONS.length + 1 };
  const next = summarise(log, callEffects(log, forecast.next), sizes, groupings);
  const longer = LONGER_HORIZONS.flatMap((horizon) => {
    const { log: whole, engaged, listings } = windowsOf(cohort, log, horizon);
    if (!carriesEvidence(whole)) return [];
    const bands = covariateBands(cohort, whole);
    const on = (seen: Float32Array): Effects =>
      windowEffects(whole, seen, forecast, study.folds, bands);
    const laterListings = meanEffect(whole, on(listings), whole.propensity);
    return { horizon, laterListings, ...summarise(whole, on(engaged), sizes, groupings) };
  });
  return [{ horizon: 1, laterListings: null, ...next }, ...longer];
}

/** What the calls in a scope achieved. The outcome model learns from all of its people's history. */
export async function measure(scope: Scope, seed: number, runtime: Runtime): Promise<Measures> {
  const { cohort, range } = scope;
  const decisions = decisionsOf(cohort);
  const filled = fillPropensities(cohort, decisions, scope.arms?.codes);
  const study = new Study(filled, { budget: 1, seed });
  const { transitions } = study;
  const covered = (i: number): boolean => coversRow(range, transitions.period[i]);
  const all = pickTransitions(transitions, positionsWhere(transitions.row.length, covered));
  const log = study.logWhere(covered);
  const overlap = overlapOf(cohort, all, log, range);
  const obstacle = obstacleOf(overlap, all, log);
  if (obstacle) return { overlap, obstacle, effects: [], isolatedCall: null, missing: null };

  const tasks = FOLDS.map((fold) => study.task([{ method: OUTCOME_MODEL }], [fold]));
  const onProgress = portion(runtime.onProgress, 0, FITTING);
  const forecast = study.join((await runFitTasks(tasks, { ...runtime, onProgress })).flat());
  runtime.onProgress?.({ stage: 'estimating', done: FITTING });

  const onListed = (outlook: Outlook): Estimate =>
    meanEffect(log, callEffects(log, outlook), log.propensity);
  return {
    overlap,
    obstacle: null,
    effects: effectsOf(scope, study, log, forecast),
    isolatedCall: {
      basis: 'model-based',
      discount: study.discount,
      listedEffect: onListed(forecast.longRun),
    },
    missing: missingOf(filled, decisions, range, onListed(forecast.next)),
    heldOut: { transitions, next: forecast.next },
  };
}
