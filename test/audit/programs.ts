import { buildCohort } from '../../src/engine/cohort/cohort.js';
import { blankRows, firstRows } from '../../src/engine/cohort/history.js';
import { categoryOf } from '../../src/engine/evaluation/groups.js';
import { Random } from '../../src/engine/numeric/random.js';

export const idsOf = (count: number) =>
  Array.from({ length: count }, (_, i) => `P${String(i).padStart(5, '0')}`);
export const byPerson = <T>(count: number, valueOf: (person: number) => T) =>
  Array.from({ length: count }, (_, person) => valueOf(person));
export const holds = ({ low, high }, truth: number) => low <= truth && truth <= high;

/**
 * A made-up program, simulated here with no help from the product. `engaged` and `call` give chances
 * from { person, period, state, called }; `lost` hides the state that follows.
 */
export function program({
  people = 600,
  periods = 9,
  engaged = ({ state, called }) => 0.25 + 0.4 * state + 0.2 * called,
  call = () => 0.3,
  lost = () => 0,
  logged = true,
  features = [],
  seed = 0,
} = {}) {
  const random = new Random('audit test', seed);
  const rows = blankRows(people * periods);
  let row = 0;
  for (let person = 0; person < people; person++) {
    let [state, called, hidden] = [random.integer(2), 0, false];
    for (let period = 0; period < periods; period++, row++) {
      [rows.person[row], rows.period[row], rows.state[row]] = [person, period, hidden ? -1 : state];
      if (period === periods - 1) continue;
      const chance = call({ person, period, state, called });
      rows.action[row] = called = +random.chance(chance);
      if (logged) rows.propensity[row] = chance;
      state = +random.chance(engaged({ person, period, state, called }));
      hidden = random.chance(lost({ person, period, state, called }));
    }
  }
  return buildCohort({ ids: idsOf(people), features }, rows);
}

/** Each string is one person's periods: a state, `.` for none, and `c` before a state if called there. */
export function written(histories: string[], people = {}) {
  const rows = blankRows(histories.join('').length);
  let row = 0;
  histories.forEach((history, person) => {
    (history.match(/c?[\d.]/g) ?? []).forEach((cell, period) => {
      [rows.person[row], rows.period[row], rows.action[row]] = [person, period, +(cell.length > 1)];
      rows.state[row++] = cell.endsWith('.') ? -1 : Number(cell.at(-1));
    });
  });
  return buildCohort(
    { ids: idsOf(histories.length), features: [], ...people },
    firstRows(rows, row),
  );
}

export const category = (name: string, count: number, levelOf: (person: number) => string) =>
  categoryOf(name, byPerson(count, levelOf));
