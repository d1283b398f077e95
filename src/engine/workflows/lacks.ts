import type { Cohort } from '../cohort/cohort.js';
import { spellsOf } from '../cohort/covariates.js';
import { fitEncoding } from '../cohort/encoding.js';
import { sum } from '../numeric/statistics.js';
import type { Study } from './study.js';

const FEW_PEOPLE = 100;
export const FEW_CALLS = 100;

/** Why nothing at all can be learned about calls, if that is so. */
export function nothingToLearn({ transitions: { action } }: Study): string | undefined {
  const calls = sum(action);
  if (action.length === 0) {
    return 'Nobody has a state in two periods in a row with a known action between them, as when there is only one period, so there are no transitions to learn from.';
  }
  if (calls === 0)
    return 'The history has no calls with a state before and after, so their effect cannot be learned.';
  if (calls === action.length)
    return 'Every period in the history has a call, so there is nothing to compare calls with.';
  return undefined;
}

/** What the data lack, or what had to be assumed. */
export function lacksOf(study: Study): string[] {
  const { cohort, transitions, overlap, obstacle } = study.assessment;
  const calls = sum(transitions.action);
  const spells = spellsOf(cohort);
  const used = new Set(fitEncoding(spells).map(({ name }) => name));
  const idle = spells.features.filter(({ name }) => !used.has(name)).map(({ name }) => `"${name}"`);
  const states = Array.from({ length: cohort.stateCount }, (_, state) => state);
  const unseen = states.filter((state) => !transitions.from.includes(state));
  const uncalled = states.filter(
    (state) =>
      !unseen.includes(state) &&
      !transitions.from.some((from, i) => from === state && transitions.action[i] === 1),
  );
  const { certain = 0, estimated = 0, trimmed = 0 } = obstacle ? {} : overlap;

  const lacks: [applies: boolean, warning: string][] = [
    [
      cohort.ids.length < FEW_PEOPLE,
      `There are only ${cohort.ids.length} people, too few to learn much about whom a call helps.`,
    ],
    [
      calls < FEW_CALLS,
      `The history has few calls to learn from (${calls}), so the ranking is uncertain.`,
    ],
    [
      unseen.length > 0,
      `State ${unseen.join(', ')} is never seen at the start of a transition, so what follows it is assumed.`,
    ],
    [
      uncalled.length > 0,
      `Nobody was called in state ${uncalled.join(', ')}, so the effect of a call there is assumed.`,
    ],
    [
      idle.length > 0,
      `Left out as constant, or with no value common enough to learn from: the feature ${idle.join(', ')}.`,
    ],
    [used.size === 0, 'There are no usable features, so people differ only by their histories.'],
    [
      certain > 0,
      `Transitions whose propensity is 0 or 1 carry no comparison, and are left out of the evaluation (${certain}).`,
    ],
    [
      estimated > 0,
      `Propensities were estimated where none was logged (${estimated} transitions). Reasons for calling that went unrecorded would bias the results.`,
    ],
    [
      trimmed > 0,
      `Transitions in which a call was all but certain, or all but ruled out, have no overlap, and are left out of the evaluation (${trimmed}).`,
    ],
  ];
  return lacks.filter(([applies]) => applies).map(([, warning]) => warning);
}

/** `last` is the highest action that is being learned. */
export function unusedActions({ history }: Cohort, last: number): string[] {
  const rows = history.action.reduce((count, action) => count + +(action > last), 0);
  const which = last === 1 ? 'other than a call' : `above ${last}`;
  return rows > 0 ? [`Rows with an action ${which} are not learned from (${rows}).`] : [];
}
