import { observedSpan } from '../../cohort/cohort.js';
import type { Cohort } from '../../cohort/cohort.js';
import { positionsWhere } from '../../cohort/folds.js';
import { UNKNOWN } from '../../cohort/history.js';
import { groupByPeriod, startsByPerson, transitionsOf } from '../../cohort/transitions.js';
import type { Transitions } from '../../cohort/transitions.js';
import type { Probe } from './probe.js';
import { stepProbe } from './steps.js';
import type { Steps } from './steps.js';
import { totalProbe } from './totals.js';

/** A register may be as new as the history, or older: its totals may end after any of these shares. */
const COVERED = [1, 0.75, 0.5, 0.25];
/** The lengths of the recent stretches that it may total. */
const RECENT = [4, 8];
/** How many periods back a recorded state is looked for; and how many, if it was recorded with errors. */
const EXACT_PERIODS = 26;
const NOISY_PERIODS = 2;
/** In shares of residual variance. That for a call is larger, as staff stop calling once it works. */
const STATE_MARGIN = 0.15;
const RESULT_MARGIN = 0.4;

function totalProbes(cohort: Cohort): Probe[] {
  const { first = 0, last = 0 } = observedSpan(cohort) ?? {};
  const { state, period } = cohort.history;
  const length = last - first + 1;
  const over = (from: number, to: number, perRow = false): Probe => {
    const values = new Float64Array(state.length).map((_, row) =>
      state[row] !== UNKNOWN && period[row] >= from && period[row] < to ? state[row] : NaN,
    );
    return totalProbe(cohort, { knowledge: 'states', values, perRow });
  };
  return [
    ...COVERED.map((share) => over(first, first + share * length)),
    ...RECENT.filter((count) => count < length).map((count) => over(last - count + 1, Infinity)),
    over(first, Infinity, true),
  ];
}

function stepsAt({ person, from, action, to }: Transitions, chosen: Int32Array): Steps {
  return {
    person: chosen.map((i) => person[i]),
    setting: chosen.map((i) => 2 * from[i] + action[i]),
    outcome: Float64Array.from(chosen, (i) => to[i]),
  };
}

/** Tests of whether a feature has recorded states: their total, one period's, or a call's result. */
export function stateProbes(cohort: Cohort): Probe[] {
  const all = transitionsOf(cohort);
  const start = startsByPerson(all, cohort.ids.length);
  /** A person's transitions with some action, before a position. */
  const alike = (person: number, action: number, before = start[person + 1]): Int32Array => {
    const first = start[person];
    const fits = (k: number): boolean => all.action[first + k] === action;
    return positionsWhere(before - first, fits).map((k) => first + k);
  };
  const test = (
    knowledge: Probe['knowledge'],
    chosen: Int32Array,
    earlier?: { chosen: Int32Array; margin: number },
  ): Probe =>
    stepProbe({
      knowledge,
      steps: stepsAt(all, chosen),
      earlier: earlier && { steps: stepsAt(all, earlier.chosen), margin: earlier.margin },
      certaintyConvicts: true,
    });

  const periods = groupByPeriod(all);
  const againstMidway = periods.slice(-NOISY_PERIODS).map((steps) => {
    const midway = steps.map((i) => {
      const before = alike(all.person[i], all.action[i], i);
      return before.at(before.length >> 1) ?? -1;
    });
    const earlier = { chosen: midway.filter((i) => i >= 0), margin: STATE_MARGIN };
    return test(
      'states',
      steps.filter((_, k) => midway[k] >= 0),
      earlier,
    );
  });
  const calls = cohort.ids.map((_, person) => alike(person, 1)).filter(({ length }) => length > 0);
  const [firstCalls, lastCalls] = [0, -1].map((k) =>
    Int32Array.from(calls, (own) => own.at(k) ?? 0),
  );
  return [
    test('results', lastCalls, { chosen: firstCalls, margin: RESULT_MARGIN }),
    ...totalProbes(cohort),
    ...againstMidway,
    ...periods.slice(-EXACT_PERIODS).map((steps) => test('states', steps)),
  ];
}
