import { calibration } from '../evaluation/diagnostics.js';
import type { CalibrationBin } from '../evaluation/diagnostics.js';
import { callEffects, meanEffect } from '../evaluation/doubly-robust.js';
import { doublyRobust } from '../evaluation/estimators.js';
import type { Gain } from '../evaluation/estimators.js';
import type { Forecast } from '../evaluation/forecast.js';
import { carriesEvidence } from '../evaluation/log.js';
import { cutToRange, possible } from '../numeric/intervals.js';
import { mean } from '../numeric/statistics.js';
import type { Estimate } from '../numeric/statistics.js';
import type { Assessment } from '../validity/assess.js';
import { harmIn } from '../validity/harm.js';
import type { Harm } from '../validity/harm.js';
import { allowingFor } from '../validity/missing.js';
import { harmInTrial } from '../validity/trial-harm.js';
import { figure } from './audit/words.js';
import type { Study } from './study.js';

/** What held-out people show of a method. Effects are in engaged periods per call, next period. */
export interface Evaluation {
  /** The effect of a call on the kind of people who were listed. */
  readonly listedEffect: Estimate;
  /** The method's list against random calling, on logged states. */
  readonly gain: Gain;
  /** Each is true only where an interval lies above 0, and so do the bounds for missing states. */
  readonly callsHelp: boolean;
  readonly beatsRandom: boolean;
  /** The states in which no call could be compared, so that its effect is assumed. Absent if none. */
  readonly untriedStates?: readonly number[];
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

/** States that go missing after calls could favour a list by the whole width of their bounds. */
export function beatsRandom({ missing }: Assessment, gain: Gain): boolean {
  const { low = 0, high = 0 } = missing?.shift ?? {};
  return gain.low > high - low;
}

/** `outcome` and `judged` are held-out forecasts, by the outcome model and by the method. */
export function evaluate(study: Study, outcome: Forecast, judged: Forecast): Evaluation | null {
  const { log, discount, budgetShare, assessment } = study;
  const { missing } = assessment;
  const effects = callEffects(log, outcome.next);
  const listedEffect = possible(meanEffect(log, effects, log.propensity));
  if (!missing || !listedEffect) return null;
  const chances = study.chances(judged);
  const gain = cutToRange(doublyRobust.gain({ log, effects, chances, discount, budgetShare }));
  const isBetter = beatsRandom(assessment, gain);
  // A list can beat random calling just by passing over those whom calls harm.
  const onList = meanEffect(log, effects, chances);
  const helps = (effect: Estimate): boolean => allowingFor(missing, effect).low > 0;
  const tried = new Set(log.from.filter((_, i) => log.action[i] === 1));
  const untriedStates = [...Array(study.cohort.stateCount).keys()].filter((one) => !tried.has(one));
  return {
    listedEffect,
    gain,
    callsHelp: helps(listedEffect) || (isBetter && helps(onList)),
    beatsRandom: isBetter,
    ...(untriedStates.length > 0 && { untriedStates }),
    logLoss: mean(judged.logLoss),
    calibration: calibration(study.transitions, judged.next),
  };
}

/** Whom calls are shown to harm, by whichever part of the history was randomised. */
export function harmShown({ assessment }: Study, heldOut?: readonly Forecast[]): Harm | undefined {
  const { cohort, randomised, missing } = assessment;
  if (!heldOut || !missing || !carriesEvidence(randomised)) return harmInTrial(cohort);
  return harmIn(randomised, missing, heldOut[0].next, heldOut[1].next);
}

export function rematch(
  study: Study,
  [outcome, judged, rival]: readonly Forecast[],
  since: number,
): Rematch {
  const log = study.logWhere((position) => study.transitions.period[position] >= since);
  if (!carriesEvidence(log)) return { gain: null, shownWorse: false };
  const against = study.chances(rival, log);
  const gain = meanEffect(log, callEffects(log, outcome.next), study.chances(judged, log), {
    against,
  });
  return { gain: possible(gain), shownWorse: gain.high < 0 };
}

function per100({ estimate, low, high }: Estimate): string {
  const [a, b, c] = [estimate, low, high].map((value) => figure(100 * value, 1));
  return `${a} (95% interval ${b} to ${c})`;
}

export function noVerdict({ obstacle }: Assessment): string {
  const lead = obstacle?.kind === 'too-few' ? 'is too thin to' : 'cannot';
  const reason = obstacle?.reason ?? 'A few rows carry nearly all the weight.';
  return `The history ${lead} show that calls help, or that any method beats random calling. ${reason}`;
}

export function harmSentence({ below, effect }: Harm, unit: string, listings = 'calls'): string {
  const whom = below === null ? '' : ' for some people';
  return `Randomised ${listings} did harm${whom}: 100 of them changed the engaged ${unit}s that followed by ${per100(effect)}.`;
}

function helpSentence(evaluation: Evaluation, { missing }: Assessment, unit: string): string {
  const { listedEffect, gain, callsHelp } = evaluation;
  const against = possible(gain)
    ? ` Against random calling, 100 calls from its list change the engaged ${unit}s that follow next by ${per100(gain)}.`
    : '';
  if (evaluation.beatsRandom)
    return `On held-out people, the model beats random calling.${against}`;
  if (callsHelp) return `Calls help, but no method is shown to beat random calling.${against}`;
  const unproven = 'and no method is shown to beat random calling';
  if (missing?.shift) {
    return `The data do not show that calls help, ${unproven}. States went missing at different rates after a call and after none.`;
  }
  const lead =
    listedEffect.high < 0
      ? 'Calls were followed by less engagement'
      : 'The data do not show that calls help';
  return `${lead}, ${unproven}. 100 logged calls changed the engaged ${unit}s that followed next by ${per100(listedEffect)}.`;
}

/** The evidence in plain words. */
export function verdictOn(
  { evaluation, harm }: { evaluation: Evaluation | null; harm?: Harm },
  assessment: Assessment,
  unit: string,
): string {
  if (harm?.below === null) return harmSentence(harm, unit);
  const help = evaluation ? helpSentence(evaluation, assessment, unit) : noVerdict(assessment);
  return harm ? `${help} ${harmSentence(harm, unit)}` : help;
}
