import type { Cohort } from '../../cohort/cohort.js';
import { groupByPeriod } from '../../cohort/transitions.js';
import type { Moments, Transitions } from '../../cohort/transitions.js';
import { CALLS_ONLY } from '../../contracts/planner.js';
import type { Experience, Outlook } from '../../cooperative/environment.js';
import { ReplayStore } from '../../cooperative/replay.js';
import type { Random } from '../../numeric/random.js';
import { observationWidth, observerOf } from './observations.js';
import type { View } from './observations.js';

/** The most people in a joint step. A period with more is dealt into teams, each with its share. */
const TEAM_SIZE = 250;

/** One period of a team of people, as it was logged. */
export interface LoggedStep extends Experience {
  readonly propensities: Float64Array;
}

function dealTeams(transitions: Transitions, random: Random): Int32Array[] {
  return groupByPeriod(transitions).flatMap((rows) => {
    const shuffled = random.sample(rows.length).map((k) => rows[k]);
    const count = Math.ceil(rows.length / TEAM_SIZE);
    return Array.from({ length: count }, (_, team) =>
      shuffled.filter((_row, k) => k % count === team),
    );
  });
}

export interface Logging {
  readonly view: View;
  readonly budgetShare: number;
  /** How many transitions training will read. Teams beyond those are left out, to bound memory. */
  readonly wanted: number;
  readonly random: Random;
}

/** A history as joint steps whose agents are people. The cohort needs all its propensities. */
export function loggedSteps(
  cohort: Cohort,
  transitions: Transitions,
  { view, budgetShare, wanted, random }: Logging,
): ReplayStore<LoggedStep> {
  const width = observationWidth(view);
  const dealt = dealTeams(transitions, random);
  const kept = Math.ceil(dealt.length * Math.min(1, wanted / transitions.row.length));
  const teams = Array.from(random.sample(dealt.length, kept), (k) => dealt[k]);
  // Rounded at random, so that small teams get the right number of calls on average.
  const budgets = teams.map(({ length }) => Math.floor(budgetShare * length + random.uniform()));

  const outlooks = (moments: Moments, states: Int8Array): Outlook[] => {
    const observe = observerOf(view, cohort, moments);
    return teams.map((team, k) => {
      const observations = new Float32Array(team.length * width);
      team.forEach((i, agent) => {
        observe(i, states[i], observations, agent * width);
      });
      return { observations, costs: CALLS_ONLY, budget: budgets[k] };
    });
  };
  const { person, period, row, from, action, to } = transitions;
  const before = outlooks(transitions, from);
  const after = outlooks({ person, period: period.map((start) => start + 1) }, to);

  const store = new ReplayStore<LoggedStep>();
  teams.forEach((team, k) => {
    store.add({
      before: before[k],
      after: after[k],
      actions: team.map((i) => action[i]),
      rewards: Float64Array.from(team, (i) => to[i] / (cohort.stateCount - 1)),
      propensities: Float64Array.from(team, (i) => cohort.history.propensity[row[i]]),
      // A history stops where the records do, and the program goes on.
      ended: false,
    });
  });
  return store;
}
