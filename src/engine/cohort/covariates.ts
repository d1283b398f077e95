import type { Cohort } from './cohort.js';
import type { History } from './history.js';
import { byName, cellsOf, pickFeature } from './people.js';
import type { Feature, People } from './people.js';

/** For a result to say what it allowed for. Empty where the history has no covariates. */
export function namedCovariates({ history }: Cohort): { covariates?: readonly string[] } {
  return history.covariates ? { covariates: history.covariates.map(({ name }) => name) } : {};
}

/** The features that no covariate stands in for. */
export function fixedFeatures({ features, history }: Cohort): Feature[] {
  return features.filter(({ name }) => !history.covariates?.some((one) => one.name === name));
}

/** A covariate on some rows. A row of −1 gives a blank. */
function onRows(covariate: Feature, rows: Int32Array): Feature {
  const picked = pickFeature(covariate, rows);
  const [cells, blank] = [cellsOf(picked), picked.kind === 'number' ? NaN : -1];
  rows.forEach((row, i) => {
    if (row < 0) cells[i] = blank;
  });
  return picked;
}

/** A person's last row by `period`; their first if they have none by then; −1 if they have none. */
function rowAt({ start, period }: History, person: number, at: number): number {
  let row = start[person + 1] - 1;
  if (row < start[person]) return -1;
  while (row > start[person] && period[row] > at) row--;
  return row;
}

/** Everyone's features and covariates as they stood in one period. */
export function valuesAt(cohort: Cohort, period: number): readonly Feature[] {
  const { history, ids } = cohort;
  if (!history.covariates) return cohort.features;
  const rows = new Int32Array(ids.length).map((_, person) => rowAt(history, person, period));
  return byName([...fixedFeatures(cohort), ...history.covariates.map((one) => onRows(one, rows))]);
}

/** As `valuesAt`, for the register's columns alone. */
export function featuresAt(cohort: Cohort, period: number): Feature[] {
  const names = new Set(cohort.features.map(({ name }) => name));
  return valuesAt(cohort, period).filter(({ name }) => names.has(name));
}

/** The cohort with these features, and no covariates. */
export function withFixed(cohort: Cohort, features: readonly Feature[]): Cohort {
  return { ...cohort, features, history: { ...cohort.history, covariates: undefined } };
}

/**
 * A spell is a run of one person's rows over which no covariate changes, so a model can read the
 * covariates as that spell's features. With no covariates, each person is one spell.
 */
export interface Spells extends Pick<People, 'ids' | 'features'> {
  /** Whose each is, in ascending order. Absent where each person is one spell. */
  readonly person?: Int32Array;
  /** The spell of a person's last row by `period`. */
  at(person: number, period: number): number;
}

export function spellsOf(cohort: Cohort): Spells {
  const { ids, features, history } = cohort;
  const { start, covariates } = history;
  if (!covariates) return { ids, features, at: (person) => person };

  const columns = covariates.map(cellsOf);
  const changesAt = (row: number): boolean =>
    columns.some((cells) => !Object.is(cells[row], cells[row - 1]));
  const owners: number[] = [];
  const firstRows: number[] = [];
  const firstSpell = new Int32Array(ids.length + 1);
  for (let who = 0; who < ids.length; who++) {
    owners.push(who);
    firstRows.push(start[who] < start[who + 1] ? start[who] : -1);
    for (let row = start[who] + 1; row < start[who + 1]; row++) {
      if (!changesAt(row)) continue;
      owners.push(who);
      firstRows.push(row);
    }
    firstSpell[who + 1] = owners.length;
  }
  const [person, rows] = [Int32Array.from(owners), Int32Array.from(firstRows)];
  return {
    ids: owners.map((who) => ids[who]),
    person,
    features: byName([
      ...fixedFeatures(cohort).map((feature) => pickFeature(feature, person)),
      ...covariates.map((covariate) => onRows(covariate, rows)),
    ]),
    at(who, period) {
      let spell = firstSpell[who + 1] - 1;
      while (spell > firstSpell[who] && history.period[rows[spell]] > period) spell--;
      return spell;
    },
  };
}
