import type { ArmResult } from '../../validity/assess-trial.js';
import { excludesZero, scaled } from '../../numeric/intervals.js';
import type { Estimate } from '../../numeric/statistics.js';
import type { HorizonEffect, Measures } from './measure.js';
import type { TrialDesign, TrialFindings } from './trial.js';
import { figure, interval } from './words.js';

export const FINDINGS = ['helped', 'not-shown', 'harmed', 'mixed', 'unknown'] as const;
/** What makes the called and the uncalled comparable. */
export const BASES = ['trial', 'logged-propensities', 'estimated-propensities', 'none'] as const;

export interface Verdict {
  readonly finding: (typeof FINDINGS)[number];
  readonly basis: (typeof BASES)[number];
  /** One plain sentence, and then the figures behind it. */
  readonly headline: string;
  readonly details: readonly string[];
}

/** Below this share of all calls, the verdict says that it speaks for only some. */
const MOST_CALLS = 0.8;

/** Such as "7.0 more engaged weeks (95% interval 5.2 to 8.8)". */
function change(gain: Estimate, unit: string, digits = 1): string {
  const { estimate, low, high } = gain;
  if (high < 0) {
    const fewer = interval({ low: -high, high: -low }, digits);
    return `${figure(-estimate, digits)} fewer engaged ${unit}s (95% interval ${fewer})`;
  }
  const kind = low > 0 ? 'more engaged' : 'engaged';
  const lead = low > 0 ? '' : 'difference of ';
  return `${lead}${figure(estimate, digits)} ${kind} ${unit}s (95% interval ${interval(gain, digits)})`;
}

function horizonSentence(
  { horizon, per100Calls, laterListings }: HorizonEffect,
  unit: string,
): string[] {
  if (!per100Calls) return [];
  const doubt = excludesZero(per100Calls) ? '' : ', which could be chance';
  if (horizon === 1) {
    return [
      `In the ${unit} that followed, 100 calls brought an estimated ${change(per100Calls, unit)}${doubt}.`,
    ];
  }
  const later = laterListings && excludesZero(laterListings) ? 100 * laterListings.estimate : 0;
  const calls = `${figure(Math.abs(later))} ${later < 0 ? 'fewer' : 'more'} later calls`;
  const beside =
    Math.abs(later) >= 1
      ? ` Those 100 people also had ${calls} than if they had not been listed.`
      : '';
  return [
    `Over ${horizon} ${unit}s, they brought an estimated ${change(per100Calls, unit)}${doubt}.${beside}`,
  ];
}

function callDetails({ effects, overlap, missing, obstacle }: Measures, unit: string): string[] {
  if (obstacle) return [obstacle];
  const bounds = missing?.bounds && {
    low: 100 * missing.bounds.low,
    high: 100 * missing.bounds.high,
  };
  const partial = overlap.calls < MOST_CALLS * overlap.allCalls;
  return [
    ...horizonSentence(effects[0], unit),
    ...(bounds
      ? [
          `Results went missing at different rates for the listed and the unlisted. Allowing for that, the figure could be anywhere from ${interval(bounds)}.`,
        ]
      : []),
    ...effects
      .slice(1)
      .slice(-1)
      .flatMap((effect) => horizonSentence(effect, unit)),
    ...(partial
      ? [
          `This speaks for the ${figure(overlap.calls)} of ${figure(overlap.allCalls)} calls that could be compared.`,
        ]
      : []),
  ];
}

const HEADLINES = {
  'logged-propensities': {
    helped: 'The calls helped: they raised engagement.',
    harmed: 'The calls did harm: they lowered engagement.',
  },
  'estimated-propensities': {
    helped:
      'The calls appear to have helped, though this is not proof: they were not known to be given at random.',
    harmed:
      'The calls appear to have lowered engagement, though this is not proof: they were not known to be given at random.',
  },
};
const NOT_SHOWN = 'No effect is shown: the data do not show that the calls helped.';

/** It rests on one figure, fixed beforehand: the effect on the listed in the next period. */
function callVerdict(measures: Measures, unit: string): Verdict {
  const { effects, overlap, missing } = measures;
  const details = callDetails(measures, unit);
  const effect = effects.at(0)?.listedEffect;
  if (!effect) {
    return {
      finding: 'unknown',
      basis: 'none',
      headline: 'These data cannot tell whether the calls helped.',
      details,
    };
  }
  const basis = overlap.estimated > 0 ? 'estimated-propensities' : 'logged-propensities';
  if (!excludesZero(effect) || !excludesZero(missing?.bounds ?? effect)) {
    const caution =
      'That is not proof that they did nothing: any effect inside the interval fits the data.';
    return { finding: 'not-shown', basis, headline: NOT_SHOWN, details: [...details, caution] };
  }
  const finding = effect.low > 0 ? 'helped' : 'harmed';
  return { finding, basis, headline: HEADLINES[basis][finding], details };
}

function armSentence(arm: ArmResult, { control, interim }: TrialDesign, unit: string): string {
  const lead = `Against "${control}", every 100 people in "${arm.trialArm}" had`;
  const bounds = arm.bounds && interval({ low: 100 * arm.bounds.low, high: 100 * arm.bounds.high });
  const lost = `${unit}s went missing at different rates in the two arms`;
  if (bounds && !arm.shown) {
    return `${lead} a difference in engaged ${unit}s that could be anywhere from ${bounds}, as ${lost}.`;
  }
  const gain = scaled({ ...arm, estimate: arm.coefficient }, 100);
  const why = interim ? ', as this is an early look' : ', as several arms were tried';
  const doubt = arm.shown ? '' : `, which could be chance${excludesZero(gain) ? why : ''}`;
  const range = bounds ? ` As ${lost}, it could be anywhere from ${bounds}.` : '';
  return `${lead} an estimated ${change(gain, unit)}${doubt}.${range}`;
}

function trialVerdict({ trial, trialDesign }: TrialFindings, unit: string): Verdict {
  const { obstacle, assignedBy } = trialDesign;
  if (obstacle) {
    const headline = 'This trial cannot tell whether the calls helped.';
    return { finding: 'unknown', basis: 'none', headline, details: [obstacle] };
  }
  const named = (arms: ArmResult[]): string =>
    arms.map(({ trialArm }) => `"${trialArm}"`).join(' and ');
  const better = trial.filter(({ shown, coefficient }) => shown && coefficient > 0);
  const worse = trial.filter(({ shown, coefficient }) => shown && coefficient < 0);
  const claims = [
    ...(better.length > 0 ? [`${named(better)} kept people more engaged than the control`] : []),
    ...(worse.length > 0 ? [`${named(worse)} left people less engaged than the control`] : []),
  ];
  const details = trial.map((arm) => armSentence(arm, trialDesign, unit));
  if (trialDesign.interim)
    details.push('The trial has not reached its planned end, so this result is provisional.');
  if (assignedBy)
    details.push(`Arms were assigned by "${assignedBy}", and the intervals allow for that.`);
  if (claims.length === 0) {
    const headline = 'No effect is shown: no arm of the trial did clearly better than the control.';
    return { finding: 'not-shown', basis: 'trial', headline, details };
  }
  const finding = claims.length > 1 ? 'mixed' : better.length > 0 ? 'helped' : 'harmed';
  const lead = trialDesign.interim ? 'So far in the trial' : 'In the trial';
  return { finding, basis: 'trial', headline: `${lead}, ${claims.join(', and ')}.`, details };
}

/** A trial is the stronger evidence, so it speaks first where there is one. */
export function verdictOf(
  measures: Measures,
  trial: TrialFindings | undefined,
  unit: string,
): Verdict {
  if (!trial) return callVerdict(measures, unit);
  const verdict = trialVerdict(trial, unit);
  const { effects, overlap } = measures;
  const sound = effects.length > 0 && overlap.estimated === 0;
  return sound
    ? { ...verdict, details: [...verdict.details, ...callDetails(measures, unit)] }
    : verdict;
}
