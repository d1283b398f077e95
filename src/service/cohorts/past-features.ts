import { observedSpan } from '../../engine/cohort/cohort.js';
import type { Cohort } from '../../engine/cohort/cohort.js';
import type { History } from '../../engine/cohort/history.js';
import { byName, cellsOf, pickFeature } from '../../engine/cohort/people.js';
import type { Feature } from '../../engine/cohort/people.js';
import { changeIn, profileOf } from '../../engine/validity/recoding.js';
import { typeFeatures } from '../../files/features.js';
import { TextColumn } from '../../files/features/text-column.js';
import type { FeatureKind } from '../../files/settings.js';
import type { EarlierValue, FeatureChanges } from './feature-changes.js';

/** What is known of one feature, for the person at a position in the cohort. */
interface Values {
  today(person: number): string;
  earlier(person: number): readonly EarlierValue[] | undefined;
}

/** A value for each row of the history, and after those, today's for each person. */
function onRows({ name, kind }: Feature, { start, period }: History, values: Values): Feature {
  const texts = new TextColumn<string>('');
  const people = start.length - 1;
  for (let person = 0; person < people; person++) {
    const [today, earlier] = [values.today(person), values.earlier(person)];
    texts.set(period.length + person, today);
    for (let row = start[person]; row < start[person + 1]; row++) {
      texts.set(row, earlier?.find(({ until }) => period[row] < until)?.text ?? today);
    }
  }
  const column = { name, ...texts.first(period.length + people) };
  return typeFeatures([column], [{ name, kind }]).features[0];
}

function variesWithinPerson(cells: ArrayLike<number>, { start }: History): boolean {
  for (let person = 0; person < start.length - 1; person++) {
    for (let row = start[person] + 1; row < start[person + 1]; row++) {
      if (!Object.is(cells[row], cells[row - 1])) return true;
    }
  }
  return false;
}

function isBlank(feature: Feature): boolean {
  return feature.kind === 'number'
    ? feature.values.every(Number.isNaN)
    : feature.codes.every((code) => code < 0);
}

export interface Register {
  /** Each of the cohort's people's number in the program. */
  readonly numbers: Int32Array;
  readonly changes: FeatureChanges;
  textOf(name: string, person: number): string;
}

/**
 * The cohort with each feature as it stood at each row. One that changed in the course of someone's
 * rows becomes a covariate. One that came after every row is left out, unless a model `needs` it.
 */
export function withPastFeatures(
  cohort: Cohort,
  register: Register,
  needs: readonly FeatureKind[],
  withoutRecoded = false,
): { cohort: Cohort; notes: string[] } {
  const { history } = cohort;
  const { start, period } = history;
  const covariates = [...(history.covariates ?? [])];
  const notes: string[] = [];
  const { first = 0, last = 0 } = (withoutRecoded ? observedSpan(cohort) : undefined) ?? {};
  const features = cohort.features.flatMap((feature) => {
    const { name } = feature;
    const changed = register.changes.get(name);
    if (!changed || covariates.some((one) => one.name === name)) return feature;
    const all = onRows(feature, history, {
      today: (person) => register.textOf(name, person),
      earlier: (person) => changed.get(register.numbers[person]),
    });
    const past = pickFeature(
      all,
      period.map((_, row) => row),
    );
    if (isBlank(past) && !needs.some((one) => one.name === name)) {
      notes.push(
        `"${name}" was imported after every row of the history, so it describes none yet. If it was known before them, import it as a covariate of the history.`,
      );
      return [];
    }
    const change = withoutRecoded && changeIn(feature, profileOf(past), last - first);
    if (change) {
      notes.push(`"${name}" ${change}. The history describes it as it was, so it is left out.`);
      return [];
    }
    if (variesWithinPerson(cellsOf(past), history)) covariates.push(past);
    const firstRows = register.numbers.map((_, person) =>
      start[person] < start[person + 1] ? start[person] : period.length + person,
    );
    return pickFeature(all, firstRows);
  });
  const dated = covariates.length > 0 ? { ...history, covariates: byName(covariates) } : history;
  return { cohort: { ...cohort, features, history: dated }, notes };
}
