import { buildCohort } from '../../src/engine/cohort/cohort.js';
import { blankRows } from '../../src/engine/cohort/history.js';

/**
 * A cohort from one line per person, with a word per period from 0: the state or `_` if unobserved,
 * then `!` for a call that got through or `?` for one that did not. `.` is a period with no row.
 */
export function cohortOf(lines, people = {}, settings = {}) {
  const ids = Object.keys(lines);
  const cells = ids.flatMap((id, person) =>
    lines[id]
      .split(' ')
      .map((word, period) => ({ person, period, word }))
      .filter(({ word }) => word !== '.' && word !== ''),
  );
  const rows = blankRows(cells.length);
  cells.forEach(({ person, period, word }, row) => {
    rows.person[row] = person;
    rows.period[row] = period;
    if (word[0] !== '_') rows.state[row] = Number(word[0]);
    rows.action[row] = word.length > 1 ? 1 : 0;
    if (word[1] === '?') rows.reached[row] = 0;
  });
  return buildCohort({ ids, features: [], ...people }, rows, settings);
}

export const numberFeature = (name, values) => ({
  kind: 'number',
  name,
  values: Float64Array.from(values),
});

export function categoryFeature(name, values) {
  const levels = [...new Set(values)].filter((value) => value !== '');
  return {
    kind: 'category',
    name,
    levels,
    codes: Int32Array.from(values, (value) => levels.indexOf(value)),
  };
}
