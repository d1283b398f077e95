import { multiRowOffset } from '../bandit/multi-arms.js';
import type { MultiArms } from '../bandit/multi-arms.js';
import type { Cohort } from '../cohort/cohort.js';
import { valuesAt } from '../cohort/covariates.js';
import { blankRows, firstRows, UNKNOWN } from '../cohort/history.js';
import type { History } from '../cohort/history.js';
import { Random } from '../numeric/random.js';

/** A simulated program at the end of a period. */
export interface Episode {
  /** What has been recorded, through `period`. */
  readonly cohort: Cohort;
  /** One arm per person. */
  readonly truth: MultiArms;
  /** Everyone's true state in `period`, recorded or not. */
  readonly states: Int8Array;
  readonly period: number;
  /** A state is recorded only when the person is called in it. */
  readonly seenOnContact?: boolean;
}

/** What was decided for everyone. */
export interface Decision {
  readonly actions: ArrayLike<number>;
  /** Of a call. */
  readonly propensity?: ArrayLike<number>;
}

/** Everyone's next state. It takes one number from `random` for each, whatever their action. */
export function nextStates(
  truth: MultiArms,
  states: Int8Array,
  actions: ArrayLike<number>,
  random: Random,
): Int8Array {
  return states.map((from, arm) =>
    random.category(
      truth.chances,
      multiRowOffset(truth, arm, actions[arm], from),
      truth.stateCount,
    ),
  );
}

/** The mean reward that the next period will bring. It is less noisy than the one then drawn. */
export function expectedNext({ truth, states }: Episode, { actions }: Decision): number {
  let total = 0;
  states.forEach((from, arm) => {
    const row = multiRowOffset(truth, arm, actions[arm], from);
    for (let to = 1; to < truth.stateCount; to++) total += to * truth.chances[row + to];
  });
  return total / states.length / (truth.stateCount - 1);
}

function recorded(episode: Episode, decision: Decision, next: Int8Array): History {
  const { cohort, states, period, seenOnContact } = episode;
  const { history } = cohort;
  const rows = blankRows(history.period.length + 2 * states.length);
  const start = new Int32Array(states.length + 1);
  let count = 0;

  for (let person = 0; person < states.length; person++) {
    let row = history.start[person];
    for (; row < history.start[person + 1] && history.period[row] < period; row++, count++) {
      rows.period[count] = history.period[row];
      rows.state[count] = history.state[row];
      rows.action[count] = history.action[row];
      rows.propensity[count] = history.propensity[row];
      rows.reached[count] = history.reached[row];
    }
    const known = row < history.start[person + 1] && history.period[row] === period;
    const contacted = seenOnContact === true && decision.actions[person] > 0;
    rows.period[count] = period;
    rows.state[count] = contacted ? states[person] : known ? history.state[row] : UNKNOWN;
    rows.action[count] = decision.actions[person];
    rows.propensity[count++] = decision.propensity?.[person] ?? NaN;
    rows.period[count] = period + 1;
    rows.state[count++] = seenOnContact ? UNKNOWN : next[person];
    start[person + 1] = count;
  }
  const { period: periods, state, action, propensity, reached } = firstRows(rows, count);
  return { start, period: periods, state, action, propensity, reached };
}

/**
 * One period later. Each person's luck depends on the seed and the period alone, so two policies run
 * with one seed differ only through what they decide.
 */
export function advance(episode: Episode, decision: Decision, seed: number): Episode {
  const { cohort, truth, period } = episode;
  const random = new Random(seed, 'simulation', period);
  const states = nextStates(truth, episode.states, decision.actions, random);
  const history = recorded(episode, decision, states);
  // Nothing says how covariates would move, so they stay as they last were.
  const features = valuesAt(cohort, period);
  return { ...episode, cohort: { ...cohort, features, history }, states, period: period + 1 };
}
