import type { HistoryRows } from '../../engine/cohort/history.js';
import type { Feature } from '../../engine/cohort/people.js';
import { InputError } from '../../engine/input-error.js';
import { isMarked, unmarked } from '../columns/undeclared.js';
import { typeFeatures } from '../features.js';
import type { FeatureText } from '../features.js';
import type { FeatureKind } from '../settings.js';
import type { NumberedRows } from './rows.js';

/** Typed as a feature is. It was asked for, so it is refused where a feature would be dropped. */
function typeCovariate(column: FeatureText, kinds?: readonly FeatureKind[]): Feature {
  const { features, notes } = typeFeatures([column], kinds);
  if (features.length > 0) return features[0];
  throw new InputError(
    `A covariate must hold numbers or categories, as a feature does. ${notes[0]} Give a date as a count of days, and correct or leave out any other column.`,
  );
}

/** Those of the columns that are undeclared. Each is a number, unless most of its values are text. */
export function typeUndeclared(columns: readonly FeatureText[]): Feature[] {
  return columns
    .filter(({ name }) => isMarked(name))
    .flatMap((column) => {
      const name = unmarked(column.name);
      const texts = column.values.filter((text) => text && Number.isNaN(Number(text)));
      const kind = 2 * texts.length < column.values.filter(Boolean).length ? 'number' : 'category';
      return typeFeatures([{ ...column, name }], [{ name, kind }]).features;
    });
}

export function declaredAmong<T extends FeatureText>(columns: readonly T[]): T[] {
  return columns.filter(({ name }) => !isMarked(name));
}

export function withCovariates(rows: NumberedRows, kinds?: readonly FeatureKind[]): HistoryRows {
  const { covariateTexts = [] } = rows;
  const covariates = declaredAmong(covariateTexts).map((one) => typeCovariate(one, kinds));
  return { ...rows, covariates, undeclared: typeUndeclared(covariateTexts) };
}

/** For a file that adds to a history, in which a covariate may be blank throughout. */
export function checkCovariates({ covariateTexts = [] }: NumberedRows): void {
  for (const column of declaredAmong(covariateTexts)) {
    if (column.values.some(Boolean)) typeCovariate(column);
  }
}
