import { callEffects, meanEffect } from '../evaluation/doubly-robust.js';
import type { Effects } from '../evaluation/doubly-robust.js';
import type { Forecast } from '../evaluation/forecast.js';
import { carriesEvidence, sumByCluster } from '../evaluation/log.js';
import type { Log } from '../evaluation/log.js';
import { clusteredInterval } from '../numeric/intervals.js';
import { mean } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import type { Study } from './study.js';

/** A candidate against the first, in pairs on the same held-out people. Above 0 is better. */
export interface Challenge {
  readonly method: string;
  /** Discounted engaged periods per call. */
  readonly longRunGain: Estimate;
  /** The fall in squared error of the predicted effect of a call. */
  readonly effectFit: Estimate;
}

export interface Choice {
  readonly method: string;
  readonly tried: readonly string[];
  readonly challenges: readonly Challenge[];
  readonly why: string;
}

/** ψ is unbiased for each row's effect, so its noise cancels from a difference of squared errors. */
function effectFit(
  log: Log,
  effects: Effects,
  [first, other]: Forecast[],
  among: number,
): Estimate {
  const error = ({ next: { means } }: Forecast, i: number): number =>
    (effects.values[i] - means[1][log.position[i]] + means[0][log.position[i]]) ** 2;
  const falls = effects.values.map((_, i) => error(first, i) - error(other, i));
  const fall = mean(falls);
  return clusteredInterval(
    fall,
    sumByCluster(
      log,
      falls.map((one) => (one - fall) / falls.length),
    ),
    among,
  );
}

/** Clearly better on one count, and not contradicted by the other. */
function wins({ longRunGain, effectFit: fit }: Challenge): boolean {
  return (longRunGain.low > 0 && fit.high >= 0) || (fit.low > 0 && longRunGain.estimate > 0);
}

/**
 * Keeps the first method unless another is clearly better, because policy values are noisy and the
 * best of several often leads by luck. `forecasts` are held out, and the first is the outcome model's.
 */
export function choose(
  study: Study,
  log: Log,
  tried: readonly string[],
  forecasts: readonly Forecast[],
): Choice {
  if (study.assessment.obstacle || !carriesEvidence(log)) {
    const why = `The history cannot show which method is best, so ${tried[0]} is used.`;
    return { method: tried[0], tried: tried.slice(0, 1), challenges: [], why };
  }
  const [first, ...others] = forecasts;
  const among = others.length;
  const [next, longRun] = [callEffects(log, first.next), callEffects(log, first.longRun)];
  const against = study.chances(first, log);
  const challenges = others.map((other, k) => ({
    method: tried[k + 1],
    longRunGain: meanEffect(log, longRun, study.chances(other, log), { against, among }),
    effectFit: effectFit(log, next, [first, other], among),
  }));

  const winner = challenges
    .filter(wins)
    .sort((a, b) => b.longRunGain.estimate - a.longRunGain.estimate)
    .at(0);
  const why = winner
    ? `On held-out people, ${winner.method} was clearly better than ${tried[0]}.`
    : `On held-out people, no other method was clearly better than ${tried[0]}.`;
  return { method: winner?.method ?? tried[0], tried, challenges, why };
}
