import { emptyMultiArms, multiRowOffset } from '../../src/engine/bandit/multi-arms.js';
import { buildCohort } from '../../src/engine/cohort/cohort.js';
import { blankRows } from '../../src/engine/cohort/history.js';
import { actionSettings } from '../../src/engine/contracts/actions.js';
import { Random } from '../../src/engine/numeric/random.js';

export const OTHER_ACTIONS = [
  { name: 'SMS', cost: 0.2 },
  { name: 'Home visit', cost: 3 },
];
export const ACTIONS = actionSettings(OTHER_ACTIONS);

/** What each action adds to the chance of listening: for those who cannot read, and who can. */
export const EFFECTS = [
  [0, 0.15, 0, 0.45],
  [0, 0.15, 0.2, 0.1],
];

/**
 * A made-up program of four actions. Staff text those who listen and visit those who do not, so a
 * plain comparison of who got what misleads.
 */
export function programOfActions(people: number, periods: number, seed = 0) {
  const random = new Random('actions', seed);
  const reads = Int32Array.from({ length: people }, (_, person) => person % 2);
  const truth = emptyMultiArms(people, 2, 4);
  const rows = blankRows(people * periods);
  const otherPropensities = [rows.propensity.slice(), rows.propensity.slice()];
  const chancesIn = [
    [0.35, 0.2, 0.05, 0.4],
    [0.35, 0.2, 0.4, 0.05],
  ];
  for (let person = 0, row = 0; person < people; person++) {
    EFFECTS[reads[person]].forEach((effect, action) => {
      for (const from of [0, 1]) {
        const listens = 0.15 + 0.35 * from + effect;
        truth.chances.set([1 - listens, listens], multiRowOffset(truth, person, action, from));
      }
    });
    for (let period = 1, state = random.integer(2); period <= periods; period++, row++) {
      [rows.person[row], rows.period[row], rows.state[row]] = [person, period, state];
      if (period === periods) continue;
      rows.action[row] = random.category(chancesIn[state]);
      [, rows.propensity[row], otherPropensities[0][row], otherPropensities[1][row]] =
        chancesIn[state];
      state = random.category(
        truth.chances,
        multiRowOffset(truth, person, rows.action[row], state),
        2,
      );
    }
  }
  const ids = Array.from(reads, (_, person) => `P${String(person).padStart(6, '0')}`);
  const features = [
    { kind: 'category', name: 'reads', levels: ['little', 'well'], codes: reads },
  ] as const;
  return { truth, cohort: buildCohort({ ids, features }, { ...rows, otherPropensities }) };
}

/** The same as the two files that a user would give. */
export function filesOfActions(people: number, periods: number) {
  const { ids, history } = programOfActions(people, periods).cohort;
  const known = (value: number) => (value >= 0 ? value : '');
  const columns = [
    history.state,
    history.action,
    history.propensity,
    ...(history.otherPropensities ?? []),
  ];
  const lines = Array.from(history.period, (period, row) =>
    [ids[Math.floor(row / periods)], period, ...columns.map((column) => known(column[row]))].join(),
  );
  return {
    beneficiaries: ['id,reads', ...ids.map((id, k) => `${id},${k % 2 ? 'well' : 'little'}`)].join(
      '\n',
    ),
    history: ['id,period,state,action,propensity,propensity_2,propensity_3', ...lines].join('\n'),
  };
}
