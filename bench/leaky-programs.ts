// Made-up programs, each with features from before its calls and features filled in after them.
import { buildCohort } from '../src/engine/cohort/cohort.js';
import type { Cohort } from '../src/engine/cohort/cohort.js';
import { blankRows } from '../src/engine/cohort/history.js';
import type { Feature } from '../src/engine/cohort/people.js';
import { categoryOf } from '../src/engine/evaluation/groups.js';
import { Random } from '../src/engine/numeric/random.js';
import { sigmoid, sum } from '../src/engine/numeric/statistics.js';

interface Life {
  /** How readily she listens, whether staff favour her, and whether a call helps her. */
  readonly trait: number;
  readonly risk: number;
  readonly responds: number;
  /** The week of her due date, from 0 to 11. */
  readonly due: number;
  readonly states: number[];
  readonly actions: number[];
}

const waitOf = ({ actions }: Life): number =>
  actions.includes(1) ? actions.length - actions.lastIndexOf(1) : Infinity;

/** Each gives the chance of a call now. */
export const CALLING: Record<string, (life: Life, person: number) => number> = {
  'at random': () => 0.15,
  'the lapsed': ({ states }) => (states.at(-1) ? 0.05 : 0.35),
  'by a feature': ({ risk }) => (risk ? 0.6 : 0.03),
  'by a feature, with a cool-down': (life) => (waitOf(life) <= 3 ? 0 : life.risk ? 0.8 : 0.05),
  'by a feature, twice at most': ({ risk, actions }) => (sum(actions) > 1 ? 0 : risk ? 0.5 : 0.05),
  'by a feature, on a rota': ({ risk, actions }, who) =>
    +((who + actions.length) % (risk ? 2 : 5) === 0),
  'on a rota by due date': ({ due, actions }) => ((due + actions.length) % 4 === 0 ? 0.9 : 0.02),
  'weekly until the due date': ({ due, actions }) => (actions.length <= due ? 0.9 : 0),
};

/** Each gives the log-odds of listening next week, were there no call. */
export const DYNAMICS: Record<string, (life: Life, state: number) => number> = {
  steady: ({ trait }, state) => trait + 1.6 * state - 0.8,
  'far apart': ({ trait }, state) => 3 * trait + state - 0.5,
  sticky: ({ trait }, state) => 0.5 * trait + 5 * state - 2.5,
  'dropping out': ({ trait, states }, state) => trait + 5 * state - 2.2 - 0.1 * states.length,
};

type Cell = number | string;
type Column = (life: Life, random: Random) => Cell;

const listened = ({ states }: Life): number => sum(states);
const called = ({ actions }: Life): number => sum(actions);
const engaged = ({ states }: Life): number => states[states.length - 1];

export const HONEST: Record<string, Column> = {
  trait: ({ trait }) => trait,
  keen: ({ trait }) => (trait > 0 ? 'keen' : 'not keen'),
  risk: ({ risk }) => risk,
  responds: ({ responds }) => responds,
  due: ({ due }) => due,
  first_state: ({ states }) => states[0],
  partly_blank_trait: ({ trait }, random) => (random.chance(0.5) ? NaN : trait),
  village: (_, random) => `v${random.integer(60)}`,
  age: (_, random) => 18 + random.integer(25),
};

export const LEAKY: Record<string, Column> = {
  weeks_listened: listened,
  weeks_listened_noisy: (life, random) => listened(life) + random.normal(),
  weeks_listened_half_blank: (life, random) => (random.chance(0.5) ? NaN : listened(life)),
  listening_band: (life) => `band ${Math.floor((2.99 * listened(life)) / life.states.length)}`,
  currently_engaged: (life) => (engaged(life) ? 'listening' : 'lapsed'),
  currently_engaged_tenth_wrong: (life, random) => engaged(life) ^ +random.chance(0.1),
  last_week_listened: ({ states }) => (states.includes(1) ? states.lastIndexOf(1) : NaN),
  number_of_calls: called,
  number_of_calls_noisy: (life, random) => called(life) + 0.5 * random.normal(),
  ever_called: (life) => +(called(life) > 0),
  weeks_since_call: (life) => (called(life) > 0 ? waitOf(life) : NaN),
  last_call_result: ({ states, actions }) =>
    actions.includes(1) ? ['not resumed', 'resumed'][states[actions.lastIndexOf(1) + 1]] : '',
};

export interface LeakyDesign {
  readonly people: number;
  readonly weeks: number;
  readonly calling: string;
  readonly dynamics: string;
  readonly logged: boolean;
  readonly seed: number;
}

function featureOf(name: string, cells: Cell[]): Feature {
  return typeof cells[0] === 'string'
    ? categoryOf(name, cells.map(String))
    : { kind: 'number', name, values: Float64Array.from(cells, Number) };
}

export function leakyProgram(design: LeakyDesign, columns: Record<string, Column>): Cohort {
  const { people, weeks, calling, dynamics, logged, seed } = design;
  const random = new Random('leaks', seed, people, weeks, calling, dynamics);
  const rows = blankRows(people * weeks);
  const lives = Array.from({ length: people }, (_, person) => {
    const trait = random.normal();
    const [risk, responds] = [+random.chance(sigmoid(-1 - trait)), random.integer(2)];
    const states = [+random.chance(0.7)];
    const life: Life = { trait, risk, responds, due: person % 12, states, actions: [] };
    for (let week = 0, row = person * weeks; week < weeks; week++, row++) {
      const state = life.states[week];
      [rows.person[row], rows.period[row], rows.state[row]] = [person, week, state];
      if (week === weeks - 1) break;
      const chance = CALLING[calling](life, person);
      if (logged) rows.propensity[row] = chance;
      life.actions.push((rows.action[row] = +random.chance(chance)));
      const logOdds = DYNAMICS[dynamics](life, state) + 3 * responds * rows.action[row];
      life.states.push(+random.chance(sigmoid(logOdds)));
    }
    return life;
  });
  const features = Object.entries(columns).map(([name, cellOf]) =>
    featureOf(
      name,
      lives.map((life) => cellOf(life, random)),
    ),
  );
  return buildCohort({ ids: lives.map((_, person) => `P${person}`), features }, rows);
}
