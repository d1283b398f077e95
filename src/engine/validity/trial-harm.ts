import { observedSpan } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { featuresAt, withFixed } from '../cohort/covariates.js';
import { attentionOf } from '../evaluation/audit/equity.js';
import { membersOf } from '../evaluation/groups.js';
import { dropsOf } from '../evaluation/trials/drops.js';
import { InputError } from '../input-error.js';
import { scaled } from '../numeric/intervals.js';
import { sum } from '../numeric/statistics.js';
import { assessTrial } from './assess-trial.js';
import type { Harm } from './harm.js';

/**
 * For a history whose only known randomness is its trial arms. Calls harm everyone if each arm that
 * had them is shown to have done worse than an arm that had none.
 */
export function harmInTrial(whole: Cohort): Harm | undefined {
  const [arms, span] = [whole.trialArm, observedSpan(whole)];
  if (!arms || !span) return undefined;
  const range = { start: span.first, end: span.last };
  const cohort = withFixed(whole, featuresAt(whole, range.start));
  const { calls } = attentionOf(cohort, range);
  const names = arms.levels;
  const members = membersOf(
    arms.codes.map((code) => code + 1),
    names.length + 1,
  ).slice(1);
  const rates = members.map((people) => sum(people.map((person) => calls[person])) / people.length);
  const control = rates.indexOf(0);
  if (control < 0) return undefined;

  try {
    const design = { start: range.start, otherColumns: [], drawnHere: false, interim: false };
    const { results } = assessTrial(
      cohort,
      dropsOf(cohort, range),
      { names, members, control },
      design,
    );
    const called = results.filter(({ trialArm }) => rates[names.indexOf(trialArm)] > 0);
    if (called.length === 0 || !called.every((arm) => arm.shown && arm.coefficient < 0))
      return undefined;
    const [arm] = called;
    const perCall = 1 / rates[names.indexOf(arm.trialArm)];
    return { below: null, effect: scaled({ ...arm, estimate: arm.coefficient }, perCall) };
  } catch (error) {
    // A trial that an audit would refuse shows nothing.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
