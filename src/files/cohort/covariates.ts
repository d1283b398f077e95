import type { HistoryRows } from '../../engine/cohort/history.js';
import type { Feature } from '../../engine/cohort/people.js';
import { InputError } from '../../engine/input-error.js';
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

export function withCovariates(rows: NumberedRows, kinds?: readonly FeatureKind[]): HistoryRows {
  return { ...rows, covariates: rows.covariateTexts?.map((one) => typeCovariate(one, kinds)) };
}

/** For a file that adds to a history, in which a covariate may be blank throughout. */
export function checkCovariates({ covariateTexts = [] }: NumberedRows): void {
  for (const column of covariateTexts) if (column.values.some(Boolean)) typeCovariate(column);
}
