import { calibration } from '../evaluation/diagnostics.js';
import type { CalibrationBin } from '../evaluation/diagnostics.js';
import { callEffects, meanEffect } from '../evaluation/doubly-robust.js';
import { doublyRobust } from '../evaluation/estimators.js';
import type { Gain } from '../evaluation/estimators.js';
import type { Forecast } from '../evaluation/forecast.js';
import { mean } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import { carriesEvidence } from './study.js';
import type { Study } from './study.js';

/** What held-out people show of a method. Effects are in engaged periods per call, next period. */
export interface Evaluation {
  /** The effect of a call on the kind of people who were listed. */
  readonly listedEffect: Estimate;
  /** The method's list against random calling, on logged states. */
  readonly gain: Gain;
  /** Each is true only where an interval lies above 0. */
  readonly callsHelp: boolean;
  readonly beatsRandom: boolean;
  /** Mean log loss of the next state. */
  readonly logLoss: number;
  readonly calibration: readonly CalibrationBin[];
}

/** A new model's list against an earlier one's, on periods that the earlier one never saw. */
export interface Rematch {
  /** Null if too little has happened since. */
  readonly gain: Estimate | null;
  readonly shownWorse: boolean;
}

/** `outcome` and `judged` are held-out forecasts, by the outcome model and by the method. */
export function evaluate(study: Study, outcome: Forecast, judged: Forecast, among = 1): Evaluation {
  const { log, discount, budgetShare } = study;
  const effects = callEffects(log, outcome.next);
  const chances = study.chances(judged);
  const gain = doublyRobust.gain({ log, effects, chances, discount, budgetShare, among });
  const listedEffect = meanEffect(log, effects, log.propensity);
  return {
    listedEffect,
    gain,
    callsHelp: listedEffect.low > 0 || gain.low > 0,
    beatsRandom: gain.low > 0,
    logLoss: mean(judged.logLoss),
    calibration: calibration(study.transitions, judged.next),
  };
}

export function rematch(
  study: Study,
  [outcome, judged, rival]: readonly Forecast[],
  since: number,
): Rematch {
  const log = study.logWhere((position) => study.transitions.period[position] >= since);
  if (!carriesEvidence(log)) return { gain: null, shownWorse: false };
  const gain = meanEffect(log, callEffects(log, outcome.next), study.chances(judged, log), {
    against: study.chances(rival, log),
  });
  return { gain, shownWorse: gain.high < 0 };
}

function per100({ estimate, low, high }: Estimate): string {
  const [a, b, c] = [estimate, low, high].map((value) => (100 * value).toFixed(1));
  return `${a} (95% interval ${b} to ${c})`;
}

/** The evidence in plain words. */
export function verdictOn(evaluation: Evaluation | null, unit: string): string {
  if (!evaluation) {
    return 'The history is too thin to show that calls help, or that any method beats random calling.';
  }
  const gain = `Against random calling, 100 calls from its list change the engaged ${unit}s that follow next by ${per100(evaluation.gain)}.`;
  if (evaluation.beatsRandom) return `On held-out people, the model beats random calling. ${gain}`;
  if (evaluation.callsHelp)
    return `Calls help, but no method is shown to beat random calling. ${gain}`;
  const harm =
    evaluation.listedEffect.high < 0
      ? 'Calls were followed by less engagement'
      : 'The data do not show that calls help';
  return (
    `${harm}, and no method is shown to beat random calling. 100 logged calls changed the ` +
    `engaged ${unit}s that followed next by ${per100(evaluation.listedEffect)}.`
  );
}
