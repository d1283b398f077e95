import { rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';
import { buildCohort } from '../cohort/cohort.js';
import type { Cohort } from '../cohort/cohort.js';
import { blankRows, firstRows } from '../cohort/history.js';
import type { HistoryRows } from '../cohort/history.js';
import { weekOfDay } from '../cohort/periods.js';
import { Random } from '../numeric/random.js';
import { madeUpDynamics } from './made-up-dynamics.js';
import type { Shape } from './made-up-dynamics.js';
import { madeUpFeatures } from './made-up-people.js';

const CALENDAR = { kind: 'weeks', startDay: 1 } as const;
const SETTLING_WEEKS = 6;

export interface ProgramDesign {
  readonly people: number;
  readonly weeks: number;
  /** The last period of the history, in weeks that start on Monday. */
  readonly lastWeek: number;
  readonly stateCount: number;
  readonly shape: Shape;
  /** Scales what a call does; at 0 it does nothing. */
  readonly effect: number;
  /** The share of weeks with a call. */
  readonly callShare: number;
  /** `targeted` staff favour those who listen least, and log no propensity. */
  readonly calling: 'random' | 'targeted';
  /** The share of weeks whose state goes unrecorded. */
  readonly gaps: number;
  /** The share of people who enrol after the first week, some too late to have any history. */
  readonly newcomers: number;
  /** Whether the program records any features. They shape the truth either way. */
  readonly features: boolean;
  readonly seed: number;
}

const DEFAULTS: ProgramDesign = {
  people: 2000,
  weeks: 14,
  lastWeek: weekOfDay(Date.UTC(2026, 2, 30) / 86_400_000, CALENDAR),
  stateCount: 2,
  shape: 'additive',
  effect: 1,
  callShare: 0.05,
  calling: 'random',
  gaps: 0,
  newcomers: 0,
  features: true,
  seed: 0,
};

/** A made-up program, with the truth that a real one never has. */
export interface MadeUpProgram {
  readonly cohort: Cohort;
  /** One arm per person. */
  readonly truth: Arms;
  /** Everyone's true state in `period`, recorded or not. */
  readonly states: Int8Array;
  /** The last period of the history. */
  readonly period: number;
}

export function nextState(
  { stateCount, transitions }: Arms,
  arm: number,
  action: number,
  from: number,
  random: Random,
): number {
  return random.category(transitions, rowOffset(stateCount, arm, action, from), stateCount);
}

function liveThrough(
  truth: Arms,
  enrolled: Float64Array,
  design: ProgramDesign,
): { rows: HistoryRows; states: Int8Array } {
  const { weeks, lastWeek, stateCount, callShare } = design;
  const targeted = design.calling === 'targeted';
  const random = new Random(design.seed, 'history');
  const rows = blankRows(enrolled.length * weeks);
  const states = new Int8Array(enrolled.length);
  let count = 0;

  enrolled.forEach((firstWeek, person) => {
    let state = random.integer(stateCount);
    for (let i = 0; i < SETTLING_WEEKS; i++) state = nextState(truth, person, 0, state, random);
    let impression = 0.5;
    for (let week = firstWeek; week <= lastWeek; week++, count++) {
      rows.person[count] = person;
      rows.period[count] = week;
      if (!random.chance(design.gaps)) {
        rows.state[count] = state;
        impression = 0.6 * impression + (0.4 * state) / (stateCount - 1);
      }
      if (week === lastWeek) continue;
      const chance = Math.min(1, callShare * (targeted ? 0.2 + 2.2 * (1 - impression) ** 2 : 1));
      rows.action[count] = random.chance(chance) ? 1 : 0;
      if (!targeted) rows.propensity[count] = chance;
      state = nextState(truth, person, rows.action[count], state, random);
    }
    states[person] = state;
  });
  return { rows: firstRows(rows, count), states };
}

export function madeUpProgram(changes: Partial<ProgramDesign> = {}): MadeUpProgram {
  const design = { ...DEFAULTS, ...changes };
  const { people: count, weeks, lastWeek, stateCount } = design;
  const random = new Random(design.seed, 'people');

  // Padded ids are already in a cohort's order, so `truth` lines up with it.
  const ids = Array.from({ length: count }, (_, i) => `P${String(i + 1).padStart(7, '0')}`);
  const features = madeUpFeatures(count, random);
  const truth = madeUpDynamics({ ids, features }, design, random);
  const enrolled = new Float64Array(count).map(
    () => lastWeek - weeks + 1 + (random.chance(design.newcomers) ? 1 + random.integer(weeks) : 0),
  );
  const { rows, states } = liveThrough(truth, enrolled, design);
  const people = {
    ids,
    features: design.features ? features : [],
    enrolled: design.newcomers > 0 ? enrolled : undefined,
  };
  const cohort = buildCohort(people, rows, { stateCount, calendar: CALENDAR });
  return { cohort, truth, states, period: lastWeek };
}
